#include "checkers/witness/joint_witness.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/multikey/write_times.hpp"
#include "checkers/witness/joint_excerpt.hpp"
#include "checkers/witness/reduction.hpp"

namespace hindsight {
namespace {

class JointReduction {
 public:
  JointReduction(const History& history, Projection& projection, const CheckLimits& limits)
      : history_(history),
        projection_(projection),
        limits_(limits),
        scratch_{.atoms = history.atoms} {}

  /// Empty if a limit comes before any excerpt is seen to fail.
  std::optional<JointExcerpt> run(std::size_t stuck) {
    // The search knows each result from its call on, so the violation may need later returns.
    end_ = timed(stuck).ret;
    for (int extensions = 0; !choose_wholes(stuck); ++extensions) {
      if (end_ == latest_time) return std::nullopt;
      end_ = extensions < 2 ? last_return_of_those_called_by(end_) : latest_time;
    }
    start_keys_late();
    drop_keys();
    drop_reads();
    return std::move(excerpt_);
  }

 private:
  [[nodiscard]] bool is_out_of_time() const { return limits_.exceeded(0, 0) != Limit::none; }

  [[nodiscard]] Time last_return_of_those_called_by(Time time) const {
    Time last = time;
    for (const Operation& op : history_.operations) {
      if (op.call <= time && !op.pending) last = std::max(last, op.ret);
    }
    return last;
  }

  bool fails(const JointExcerpt& candidate) {
    if (is_out_of_time()) return false;
    candidate.copy_to(history_, scratch_);
    CheckLimits brief = limits_;
    brief.steps =
        std::min<std::uint64_t>(brief.steps, 20'000'000 + 2000 * scratch_.operations.size());
    return checker_.check(scratch_, brief).verdict == Verdict::violation;
  }

  /// Keeps `candidate` if it fails.
  bool adopt(JointExcerpt candidate) {
    if (!fails(candidate)) return false;
    excerpt_ = std::move(candidate);
    return true;
  }

  /// The operation whose interval holds the instant of that one.
  [[nodiscard]] const Operation& timed(std::size_t origin) const {
    return history_.operations[projection_.instant_of(static_cast<std::uint32_t>(origin))];
  }

  /// The operations whose instants the search had to find, those called last first.
  std::vector<std::size_t> possible_wholes(std::size_t stuck) const {
    std::vector<std::size_t> wholes;
    for (const std::uint32_t origin : projection_.multikey_operations()) {
      const Operation& op = timed(origin);
      const bool is_known =
          (!op.pending && op.ret <= end_) || history_.model->signature(op.kind).writes();
      const bool has_keys =
          history_.model->signature(history_.operations[origin].kind).extent != Extent::store;
      if (op.call <= end_ && is_known && has_keys && is_linked(op) && is_in_group_of(stuck, op))
        wholes.push_back(origin);
    }
    std::ranges::stable_sort(wholes, std::greater(), [&](std::size_t origin) {
      const Operation& op = timed(origin);
      return op.pending ? latest_time : op.ret;
    });
    return wholes;
  }

  /// Groups have nothing to do with each other.
  [[nodiscard]] bool is_in_group_of(std::size_t stuck, const Operation& op) const {
    if (op.key == Atom::missing || history_.model->signature(op.kind).takes_key()) return true;
    const Atom key = history_.operations[stuck].key;
    return key == op.key || history_.atoms.compare_to_group(key, op.key) == 0;
  }

  [[nodiscard]] bool is_linked(const Operation& op) const {
    if (!history_.promises.weak.has(op.kind)) return true;
    const ResultType result = history_.model->signature(op.kind).result;
    if (result != ResultType::count) return result == ResultType::least_key && op.pending;
    if (!writes_) writes_.emplace(history_);
    return !writes_->overlap(op);
  }

  bool choose_wholes(std::size_t stuck) {
    const std::vector<std::size_t> possible = possible_wholes(stuck);
    const auto fails_with = [&](const std::vector<std::size_t>& wholes) {
      return adopt(cut_history(history_, projection_, wholes, end_));
    };
    std::vector<std::size_t> wholes;
    for (std::size_t count = 1; wholes.empty() || !fails_with(wholes); count *= 4) {
      if (wholes.size() == possible.size() || is_out_of_time()) return false;
      wholes.assign(possible.begin(), possible.begin() + static_cast<std::ptrdiff_t>(
                                                             std::min(count, possible.size())));
    }
    drop_needless(
        wholes, [](std::size_t /*origin*/) { return true; }, fails_with,
        [&] { return is_out_of_time(); });
    return true;
  }

  void start_keys_late() {
    constexpr std::size_t most_keys_spelt_out = 4;
    Time first_call = latest_time;
    for (const Excerpt::Item& whole : excerpt_.wholes)
      first_call = std::min(first_call, timed(whole.origin).call);
    const bool keeps_anchors =
        excerpt_.can_lose_keys(history_) || excerpt_.keys.size() <= most_keys_spelt_out;
    const auto start_late = [&](Excerpt& key, std::size_t spared) {
      key = start_before(key, first_call, spared, keeps_anchors);
    };
    // A start leaves the writes around it pending, which may be all that an order needs.
    for (const std::size_t spared : {0, 2, 8, 32}) {
      JointExcerpt candidate = excerpt_;
      for (auto& [atom, key] : candidate.keys) start_late(key, spared);
      if (!adopt(std::move(candidate))) continue;
      if (spared == 0) return;
      break;
    }
    drop_keys();
    for (const Atom atom : keys()) {
      JointExcerpt candidate = excerpt_;
      start_late(candidate.keys.at(atom), 0);
      if (candidate.keys.at(atom).items.size() < excerpt_.keys.at(atom).items.size())
        adopt(std::move(candidate));
      if (is_out_of_time()) return;
    }
  }

  [[nodiscard]] std::vector<Atom> keys() const {
    std::vector<Atom> atoms;
    atoms.reserve(excerpt_.keys.size());
    for (const auto& [atom, key] : excerpt_.keys) atoms.push_back(atom);
    return atoms;
  }

  void drop_keys() {
    if (!excerpt_.can_lose_keys(history_)) return;
    std::vector<Atom> kept = keys();
    const auto fails_with = [&](const std::vector<Atom>& rest) {
      JointExcerpt candidate{excerpt_.wholes, excerpt_.snapshots};
      for (const Atom atom : rest) candidate.keys[atom] = excerpt_.keys.at(atom);
      return adopt(std::move(candidate));
    };
    drop_needless(
        kept, [](Atom /*key*/) { return true; }, fails_with, [&] { return is_out_of_time(); });
  }

  void drop_reads() {
    std::vector<Excerpt::Item> items;
    for (const auto& [atom, key] : excerpt_.keys)
      items.insert(items.end(), key.items.begin(), key.items.end());
    const auto fails_with = [&](const std::vector<Excerpt::Item>& rest) {
      JointExcerpt candidate = excerpt_;
      for (auto& [atom, key] : candidate.keys) key.items.clear();
      for (const Excerpt::Item& item : rest) candidate.keys.at(item.op.key).items.push_back(item);
      return adopt(std::move(candidate));
    };
    drop_needless(
        items, [&](const Excerpt::Item& item) { return only_observes(*history_.model, item.op); },
        fails_with, [&] { return is_out_of_time(); });
  }

  const History& history_;
  Projection& projection_;
  CheckLimits limits_;
  Time end_ = 0;
  mutable std::optional<WriteTimes> writes_;
  JointExcerpt excerpt_;
  History scratch_;
  Checker checker_;
};

/// "keys 3 and 5", or "the keys" if they are many.
std::string keys_text(const History& history, const JointExcerpt& excerpt) {
  constexpr std::size_t most_named = 4;
  if (excerpt.keys.size() > most_named || !excerpt.can_lose_keys(history)) return "the keys";
  std::vector<std::string> names;
  for (const auto& [atom, key] : excerpt.keys) names.push_back(history.atoms.display(atom));
  if (names.size() < 2) return "the keys";
  const std::string last = names.back();
  names.pop_back();
  return fmt::format("keys {} and {}", joined(names, ", "), last);
}

void say_what_is_impossible(const History& history, const JointExcerpt& excerpt, Witness& witness) {
  constexpr std::size_t most_named = 2;
  std::vector<Excerpt::Item> wholes = excerpt.wholes;
  std::ranges::stable_sort(wholes, std::greater(), [](const Excerpt::Item& item) {
    return std::pair(item.op.result != Atom::missing, item.op.ret);
  });
  const Operation& blamed = history.operations[wholes.front().origin];
  const bool has_result = wholes.front().op.result != Atom::missing;
  const auto member = std::ranges::find(witness.origins, wholes.front().origin);
  if (has_result && member != witness.origins.end())
    witness.impossible = member - witness.origins.begin();
  const std::string call = describe_call(history, blamed);
  std::string opening =
      has_result ? fmt::format("{} returned {}", call, describe_result(history, blamed)) : "";
  const bool is_of_snapshot = history.model->signature(blamed.kind).uses_snapshot();
  const auto shares_snapshot = [&](const Excerpt::Item& other) {
    return is_of_snapshot && history.model->signature(other.op.kind).uses_snapshot() &&
           other.op.snapshot() == blamed.snapshot();
  };
  const auto sibling = std::find_if(wholes.begin() + 1, wholes.end(), shares_snapshot);
  if (sibling != wholes.end()) {
    opening += fmt::format(" and {} returned {}", describe_call(history, sibling->op),
                           describe_result(history, sibling->op));
    witness.named.push_back(sibling->origin);
    wholes.erase(std::remove_if(sibling, wholes.end(), shares_snapshot), wholes.end());
  }
  opening += has_result ? ", but no" : "No";
  std::vector<std::string> others;
  for (const Excerpt::Item& other :
       std::span(wholes).subspan(1).first(std::min(most_named, wholes.size() - 1))) {
    others.push_back(describe_call(history, other.op));
    witness.named.push_back(other.origin);
  }
  if (wholes.size() > most_named + 1)
    others.push_back(counted(wholes.size() - 1 - most_named, "other"));

  const std::string keys = keys_text(history, excerpt);
  const std::string subject = is_of_snapshot ? "that snapshot" : (has_result ? "it" : call);
  if (!others.empty()) {
    witness.sentence =
        fmt::format("{} one order of the operations on {} has an instant for {} and for {}",
                    opening, keys, subject, joined(others, " and "));
  } else if (has_result) {
    witness.sentence =
        fmt::format("{} order of the operations has {} like that at one instant", opening, keys);
  } else {
    witness.sentence = fmt::format(
        "No order of the operations has {} take effect on {} at one instant", call, keys);
  }
}

/// Where one size is to blame: the counts that would do instead, of those near it.
void find_other_counts(const History& history, const CheckLimits& limits, Witness& witness) {
  constexpr std::size_t most_keys_tried = 64;
  History trial = witness.history;
  Operation& size = trial.operations[witness.impossible.value()];
  const std::size_t most = trial.initial.size() + trial.operations.size() - 1;
  // Each other operation changes the count by one at most.
  const std::size_t least =
      trial.initial.size() - std::min(trial.initial.size(), trial.operations.size() - 1);
  if (most - least > most_keys_tried) return;
  Checker checker;
  std::vector<std::string> counts;
  for (std::size_t count = least; count <= most; ++count) {
    size.result = Atom{static_cast<std::int64_t>(count)};
    const Verdict verdict = checker.check(trial, limits).verdict;
    if (verdict == Verdict::unknown) return;
    if (verdict == Verdict::linearizable) counts.push_back(std::to_string(count));
  }
  if (counts.empty()) return;
  const Operation& blamed = history.operations[witness.origins[*witness.impossible]];
  witness.sentence =
      fmt::format("{} returned {}, but {} {} present", describe_call(history, blamed),
                  describe_result(history, blamed),
                  counts.size() == 1 ? counts.front()
                                     : fmt::format("from {} to {}", counts.front(), counts.back()),
                  counts.size() == 1 && counts.front() == "1" ? "key was" : "keys were");
}

}  // namespace

Witness find_joint_witness(const History& history, Projection& projection, std::size_t stuck,
                           const CheckLimits& limits) {
  Witness witness{.history = {.atoms = history.atoms, .exact_times = history.exact_times}};
  const std::optional<JointExcerpt> excerpt =
      JointReduction(history, projection, limits).run(stuck);
  if (!excerpt || excerpt->wholes.empty()) {
    witness.history = history;
    for (std::size_t i = 0; i < history.operations.size(); ++i) witness.origins.push_back(i);
    witness.sentence =
        fmt::format("No order of the operations explains their results up to the return of {}",
                    describe(history, history.operations[stuck]));
    witness.named = {stuck};
    return witness;
  }
  witness.origins = excerpt->copy_to(history, witness.history);
  say_what_is_impossible(history, *excerpt, witness);
  if (excerpt->wholes.size() == 1 && !excerpt->can_lose_keys(history))
    find_other_counts(history, limits, witness);
  return witness;
}

}  // namespace hindsight
