#include "workloads/presence_rules.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace hindsight {
namespace {

/// What one thread's own calls show of the keys.
class KnownPresence {
 public:
  explicit KnownPresence(PresenceOf otherwise) : otherwise_(std::move(otherwise)) {}

  [[nodiscard]] Presence of(std::int64_t key) const {
    const auto found = known_.find(key);
    const auto [presence, takes] = found != known_.end()
                                       ? found->second
                                       : Note{otherwise_ ? otherwise_(key) : Presence::absent};
    return presence == Presence::present && takes != takes_ ? Presence::unknown : presence;
  }

  void note(const Step& step) {
    const Signature& operation = structure_operation(step.kind);
    if (operation.effect == Effect::adds) known_[step.key] = {Presence::present, takes_};
    if (operation.effect != Effect::removes) return;
    if (operation.result == ResultType::least_key) {
      ++takes_;
    } else if (operation.is_multikey()) {
      *this = KnownPresence({});
    } else {
      const bool may_stay = operation.takes_expect() && of(step.key) != Presence::absent;
      known_[step.key] = {may_stay ? Presence::unknown : Presence::absent};
    }
  }

 private:
  struct Note {
    Presence presence{};
    std::size_t takes = 0;  // as of then
  };

  std::unordered_map<std::int64_t, Note> known_;
  PresenceOf otherwise_;
  std::size_t takes_ = 0;  // of the least key, which may be any
};

class PresenceRules {
 public:
  explicit PresenceRules(const Capabilities& can) : can_(can) {}

  void keep(Scenario& scenario, const PresenceOf& at_first) {
    KnownPresence after_setup(at_first);
    keep_in(scenario.setup, after_setup, /*is_alone=*/true);
    for (const Steps& steps : scenario.threads) count_writes(steps, 1);
    for (std::size_t thread = scenario.threads.size(); thread-- > 0;) {
      Steps& steps = scenario.threads[thread];
      KnownPresence known([&](std::int64_t key) { return after_setup.of(key); });
      count_writes(steps, -1);
      keep_in(steps, known, /*is_alone=*/false);
      count_writes(steps, 1);
    }
    std::erase_if(scenario.closing, [&](const Step& step) { return is_limited(step); });
  }

 private:
  struct Writes {
    int adds = 0;
    int removals = 0;
  };

  void count_writes(const Steps& steps, int change) {
    for (const Step& step : steps) {
      if (step.adds()) by_others_[step.key].adds += change;
      if (structure_operation(step.kind).effect != Effect::removes) continue;
      (step.is_multikey() ? wide_removals_by_others_ : by_others_[step.key].removals) += change;
    }
  }

  [[nodiscard]] bool is_limited(const Step& step) const {
    return (can_.unique_inserts && must_be_unique(step.kind)) ||
           (can_.present_erases && step.kind == OpKind::erase);
  }

  /// Whether the key is sure to be absent for an add, or present for a removal.
  bool is_sure(const Step& step, const KnownPresence& known) {
    const Writes others = by_others_[step.key];
    if (step.adds()) return known.of(step.key) == Presence::absent && others.adds == 0;
    return known.of(step.key) == Presence::present &&
           others.removals + wide_removals_by_others_ == 0;
  }

  /// It must not spoil what the threads that are already done count on.
  std::optional<Step> stand_in(const Step& unsafe, const KnownPresence& known, bool is_alone) {
    if (unsafe.batch != 0) return std::nullopt;
    const bool may_add = can_.max_additions == addition_limit;
    const auto opposite =
        unsafe.adds() ? can_.first_that(Effect::removes) : (may_add ? can_.adder() : std::nullopt);
    if (opposite && (is_alone || can_.may_overlap(*opposite))) {
      const Step step =
          reading_of(structure_operation(*opposite), unsafe.key, next_value_--, can_.keys);
      if (!can_.present_erases || is_sure(step, known)) return step;
    }
    const std::optional<OpKind> read = can_.overlapping_read();
    if (!read || (is_alone && structure_operation(*read).is_multikey())) return std::nullopt;
    return reading_of(structure_operation(*read), unsafe.key, 0, can_.keys);
  }

  void keep_in(Steps& steps, KnownPresence& known, bool is_alone) {
    Steps kept;
    for (const Step& step : steps) {
      const bool is_unsafe = is_limited(step) && !is_sure(step, known);
      const std::optional<Step> safe = is_unsafe ? stand_in(step, known, is_alone) : step;
      if (safe) known.note(kept.emplace_back(*safe));
    }
    steps = std::move(kept);
  }

  const Capabilities& can_;
  std::unordered_map<std::int64_t, Writes> by_others_;
  int wide_removals_by_others_ = 0;
  std::int64_t next_value_ = largest_datum - 1;  // from the top, where no other step writes
};

}  // namespace

void keep_presence_rules(Scenario& scenario, const Capabilities& can, const PresenceOf& at_first) {
  if (can.unique_inserts || can.present_erases) PresenceRules(can).keep(scenario, at_first);
}

}  // namespace hindsight
