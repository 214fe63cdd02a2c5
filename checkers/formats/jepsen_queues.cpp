#include "checkers/formats/jepsen_queues.hpp"

#include <algorithm>

namespace hindsight {

bool JepsenDrains::has(std::size_t index) const {
  return std::ranges::binary_search(drains_, index);
}

void JepsenDrains::finish() {
  if (drains_.empty()) return;
  std::vector<Operation>& operations = draft_.history.operations;
  const auto add = [&](const Operation& op) {
    operations.push_back(op);
    draft_.is_void.push_back(false);
  };
  draft_.has_made_up_threads = true;
  for (const auto& [index, value] : drained_) {
    Operation removal = operations[index];
    removal.result = value;
    add(removal);
  }
  // A drain that did not complete may have taken any number of values, even if it says :fail.
  const auto unfinished =
      std::ranges::find_if(drains_, [&](std::size_t index) { return operations[index].pending; });
  if (unfinished == drains_.end()) return;
  const Operation removal = operations[*unfinished];
  const auto adds = std::ranges::count_if(operations, is_datum, &Operation::value);
  for (auto left = adds - std::ranges::count_if(operations, is_datum, &Operation::result); left > 0;
       --left)
    add(removal);
}

}  // namespace hindsight
