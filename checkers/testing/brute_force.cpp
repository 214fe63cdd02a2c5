#include "checkers/testing/brute_force.hpp"

#include <algorithm>
#include <set>

#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

bool agrees(const Operation& recorded, const Operation& answered) {
  return recorded.result == Atom::missing ||
         (answered.result == recorded.result && answered.version == recorded.version);
}

class Enumeration {
 public:
  explicit Enumeration(const std::vector<Operation>& operations) : operations_(operations) {}

  bool can_finish(std::uint64_t done, const ReferenceStore& store) {
    std::optional<Time> first_return;
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      if ((done >> i & 1U) != 0 || operations_[i].pending) continue;
      first_return = std::min(first_return.value_or(latest_time), operations_[i].ret);
    }
    if (!first_return) return true;
    if (!visited_.emplace(done, store.contents()).second) return false;
    for (std::size_t i = 0; i < operations_.size(); ++i) {
      const Operation& op = operations_[i];
      if ((done >> i & 1U) != 0 || *first_return < op.call || !store.can_return(op)) continue;
      ReferenceStore after = store;
      if (agrees(op, after.apply(op)) && can_finish(done | std::uint64_t{1} << i, after))
        return true;
    }
    return false;
  }

 private:
  const std::vector<Operation>& operations_;
  std::set<std::pair<std::uint64_t, std::vector<Atom>>> visited_;
};

}  // namespace

bool brute_force_linearizable(const History& history) {
  AtomTable atoms = history.atoms;
  return Enumeration(history.operations).can_finish(0, ReferenceStore(history, atoms));
}

bool is_legal_order(const History& history, const std::vector<std::size_t>& order) {
  AtomTable atoms = history.atoms;
  ReferenceStore store(history, atoms);
  std::vector<bool> listed(history.operations.size());
  Time latest_call = earliest_time;
  for (const std::size_t index : order) {
    const Operation& op = history.operations.at(index);
    if (listed[index] || (!op.pending && op.ret < latest_call) || !store.can_return(op) ||
        !agrees(op, store.apply(op)))
      return false;
    listed[index] = true;
    latest_call = std::max(latest_call, op.call);
  }
  for (std::size_t i = 0; i < listed.size(); ++i) {
    if (!listed[i] && !history.operations[i].pending) return false;
  }
  return true;
}

}  // namespace hindsight::testing
