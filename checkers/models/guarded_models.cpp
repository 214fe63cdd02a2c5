#include "checkers/models/guarded_models.hpp"

#include <fmt/format.h>

#include "checkers/models/plain_map.hpp"
#include "checkers/models/reduced_map.hpp"
#include "checkers/search/key_solver.hpp"
#include "checkers/sweeps/search_recency.hpp"
#include "checkers/sweeps/set_sweep.hpp"

namespace hindsight::models {
namespace {

class GuardedSolver final : public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    plain_.load(key);
    return plain_;
  }

  bool passes_narrow_search(const KeyHistory& key, NarrowSearch& search) override {
    constexpr std::uint32_t shortest_worth_a_set_sweep = 32;
    if (key.size() >= shortest_worth_a_set_sweep && (key.traits & beyond_presence) == 0)
      return false;
    plain_.load(key);
    return search.finds_order(plain_);
  }

  std::optional<KeyResult> sweep(const KeyHistory& key, std::optional<Algorithm> forced,
                                 WriteOrder* order) override {
    const auto allows = [&](Algorithm algorithm) { return !forced || forced == algorithm; };
    if (allows(Algorithm::set_sweep) && (key.traits & beyond_presence) == 0) {
      return KeyResult{set_sweep_.check(key, order), Algorithm::set_sweep};
    }
    if (allows(Algorithm::search_recency) && (key.traits & beyond_recency) == 0) {
      if (const auto answer = search_recency_.check(key, order))
        return KeyResult{*answer, Algorithm::search_recency};
    }
    return std::nullopt;
  }

  std::string obstacle_to(Algorithm sweep, const KeyHistory& key) override {
    if (sweep == Algorithm::collection_sweep) return KeySolver::obstacle_to(sweep, key);
    const bool by_presence = sweep == Algorithm::set_sweep;
    for (std::uint32_t number = 0; number < key.size(); ++number) {
      const Operation& op = key[number];
      if ((traits_of(op) & (by_presence ? beyond_presence : beyond_recency)) == 0) continue;
      return fmt::format("{}{}: it needs {}", describe(*key.history, op),
                         op.line == 0 ? "" : fmt::format(" on line {}", op.line),
                         by_presence ? "every operation to report presence, and nothing else"
                                     : "gets, and puts and erases without results");
    }
    if (by_presence || search_recency_.check(key, nullptr)) return {};
    return describe_key(*key.history, key.key) + ", where a value is written twice";
  }

  Restatement restate(const KeyHistory& key, bool may_sweep) override {
    // Neither sweep is exact for such a key, but the part that it sees often shows a violation.
    if (may_sweep) {
      const KeyVerdict presence = set_sweep_.check(key, nullptr);
      if (presence.verdict == Verdict::violation)
        return {nullptr, KeyResult{presence, Algorithm::set_sweep}};
      const auto recency = search_recency_.check(key, nullptr);
      if (recency && recency->verdict == Verdict::violation)
        return {nullptr, KeyResult{*recency, Algorithm::search_recency}};
    }
    const auto stuck = reduced_.load(key);
    return stuck ? refuted_at(*stuck) : Restatement{&reduced_};
  }

 private:
  SetSweep set_sweep_;
  SearchRecency search_recency_;
  PlainMap plain_;
  ReducedMap reduced_;
};

}  // namespace

std::unique_ptr<KeySolver> GuardedModel::make_solver() const {
  return std::make_unique<GuardedSolver>();
}

StateLeft GuardedModel::state_left_by(const Operation& op) const {
  const GuardedWrite effect = guarded_write(op);
  if (effect.writes != Atom::missing && !effect.lenient)
    return {effect.writes, passes(effect.guard, effect.operand == Atom::null)};
  if (effect.guard == Guard::equals && !effect.lenient) return {effect.operand};
  // All that is left shows the key to be present, or a cas to have failed, but not the value.
  if (holds != Holds::presence) return {};
  return {Atom::yes, op.kind == OpKind::insert && op.result == Atom::missing};
}

}  // namespace hindsight::models
