#include "checkers/check/zero_start.hpp"

#include <algorithm>

#include "checkers/history/atom_index.hpp"

namespace hindsight {

std::optional<CheckResult> check_from_zero(History& history, const Spread& spread,
                                           const CheckLimits& limits) {
  constexpr Atom zero{0};
  const auto could_gain = [](const Operation& op) {
    return op.result == zero || op.expect == zero ||
           (op.expect == Atom::null && op.result == Atom::no);
  };
  const auto spans_keys = [&](const Operation& op) { return is_multikey(history, op); };
  if (std::ranges::none_of(history.operations, could_gain) ||
      std::ranges::any_of(history.operations, spans_keys))
    return std::nullopt;
  AtomIndex keys;
  keys.reset();
  for (const Operation& op : history.operations) {
    if (keys.add(op.key) == history.initial.size()) history.initial.push_back({op.key, zero});
  }
  const CheckResult result = Checker(spread).check(history, limits);
  history.initial.clear();
  return result;
}

}  // namespace hindsight
