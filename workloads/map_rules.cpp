// What the adapter of a map or a set forbids a scenario to do, beside its sizes.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

using MayBePresent = MapFamily::MayBePresent;

/// What one thread's own calls show of the keys.
class KnownPresence {
 public:
  explicit KnownPresence(MayBePresent otherwise) : otherwise_(std::move(otherwise)) {}

  [[nodiscard]] bool may_be_present(std::int64_t key) const {
    const auto found = known_.find(key);
    return found != known_.end() ? found->second : otherwise_ && otherwise_(key);
  }

  void note(const Step& step) {
    const Signature& operation = structure_operation(step.kind);
    if (operation.effect == Effect::adds) known_[step.key] = true;
    if (operation.effect != Effect::removes || operation.takes_expect()) return;
    if (!operation.is_multikey()) known_[step.key] = false;
    if (operation.result == ResultType::none && operation.is_multikey()) *this = KnownPresence({});
  }

 private:
  std::unordered_map<std::int64_t, bool> known_;
  MayBePresent otherwise_;
};

class UniqueInserts {
 public:
  explicit UniqueInserts(const Capabilities& can) : can_(can) {}

  void keep(Scenario& scenario, const MayBePresent& at_first) {
    KnownPresence after_setup(at_first);
    keep_in(scenario.setup, after_setup, /*is_alone=*/true);
    for (const Steps& steps : scenario.threads) count_adds(steps, 1);
    for (std::size_t thread = scenario.threads.size(); thread-- > 0;) {
      Steps& steps = scenario.threads[thread];
      KnownPresence known([&](std::int64_t key) { return after_setup.may_be_present(key); });
      count_adds(steps, -1);
      keep_in(steps, known, /*is_alone=*/false);
      count_adds(steps, 1);
    }
    std::erase_if(scenario.closing, [](const Step& step) { return must_be_unique(step.kind); });
  }

 private:
  void count_adds(const Steps& steps, int change) {
    for (const Step& step : steps) {
      if (structure_operation(step.kind).effect == Effect::adds)
        adds_by_others_[step.key] += change;
    }
  }

  [[nodiscard]] std::optional<Step> stand_in(std::int64_t key, bool is_alone) const {
    std::optional<OpKind> kind = can_.first_that(Effect::removes);
    if (!kind || (!is_alone && !can_.may_overlap(*kind))) kind = can_.overlapping_read();
    if (!kind || (is_alone && structure_operation(*kind).is_multikey())) return std::nullopt;
    return reading_of(structure_operation(*kind), key, smallest_datum);
  }

  void keep_in(Steps& steps, KnownPresence& known, bool is_alone) {
    Steps kept;
    for (const Step& step : steps) {
      const bool is_unsafe = must_be_unique(step.kind) &&
                             (known.may_be_present(step.key) || adds_by_others_[step.key] > 0);
      const std::optional<Step> safe = is_unsafe ? stand_in(step.key, is_alone) : step;
      if (safe) known.note(kept.emplace_back(*safe));
    }
    steps = std::move(kept);
  }

  const Capabilities& can_;
  std::unordered_map<std::int64_t, int> adds_by_others_;
};

bool is_allowed_on(std::size_t thread, const Step& step, const Capabilities& can) {
  return !can.promises.alone.has(step.kind) &&
         (thread == 0 || !can.single_writer || !step.writes());
}

}  // namespace

std::optional<std::string> MapFamily::broken_restriction(const Scenario& scenario) const {
  if (auto broken = Family::broken_restriction(scenario)) return broken;
  const auto is_backwards = [](const Step& step) {
    return structure_operation(step.kind).takes_range() && step.expect < step.key;
  };
  const auto has_backwards = [&](const Steps& steps) {
    return std::ranges::any_of(steps, is_backwards);
  };
  if (has_backwards(scenario.setup) || has_backwards(scenario.closing) ||
      std::ranges::any_of(scenario.threads, has_backwards))
    return "has a range that ends before it starts";
  for (std::size_t thread = 0; scenario.threads.size() > 1 && thread < scenario.threads.size();
       ++thread) {
    for (const Step& step : scenario.threads[thread]) {
      if (is_allowed_on(thread, step, can())) continue;
      return fmt::format("calls '{}' on thread {}, and the structure allows that only {}",
                         structure_operation(step.kind).name, thread,
                         can().promises.alone.has(step.kind) ? "alone" : "on thread 0");
    }
  }
  if (!can().unique_inserts) return std::nullopt;
  Scenario unique = scenario;
  UniqueInserts(can()).keep(unique, {});
  if (unique == scenario) return std::nullopt;
  return "inserts a key that may be present, and the structure states unique_inserts";
}

void MapFamily::keep_restrictions(Scenario& scenario, const MayBePresent& at_first) const {
  for (std::size_t thread = 0; !can().promises.empty() && thread < scenario.threads.size();
       ++thread)
    std::erase_if(scenario.threads[thread],
                  [&](const Step& step) { return !is_allowed_on(thread, step, can()); });
  drop_excess_additions(scenario, can().max_additions);
  if (can().unique_inserts) UniqueInserts(can()).keep(scenario, at_first);
}

}  // namespace hindsight
