#include "checkers/testing/brute_force.hpp"

#include <algorithm>

#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

bool can_finish(const std::vector<Operation>& left, const ReferenceStore& store) {
  if (std::all_of(left.begin(), left.end(), [](const Operation& op) { return op.pending; })) {
    return true;
  }
  for (std::size_t i = 0; i < left.size(); ++i) {
    const Operation& op = left[i];
    const auto precedes = [&](const Operation& other) {
      return !other.pending && other.ret < op.call;
    };
    if (std::any_of(left.begin(), left.end(), precedes)) continue;

    ReferenceStore after = store;
    const Operation answered = after.apply(op);
    const bool agrees = answered.result == op.result && answered.version == op.version;
    if (op.result != Atom::missing && !agrees) continue;

    std::vector<Operation> rest = left;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i));
    if (can_finish(rest, after)) return true;
  }
  return false;
}

}  // namespace

bool brute_force_linearizable(const History& history) {
  return can_finish(history.operations, ReferenceStore(history));
}

}  // namespace hindsight::testing
