// From an order of the writes to an order of all the operations.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

struct PlacedOperation {
  Time time;  ///< A moment of its interval, and no earlier than that of the one before.
  std::uint32_t number;
};

/// Places each write as late as it can, and each other operation as soon as it is legal and changes
/// nothing. That succeeds if any placing does. It replays every step, so a wrong order of writes
/// throws std::logic_error rather than being shown as legal.
std::vector<PlacedOperation> complete_order(Problem& problem, const WriteOrder& writes);

}  // namespace hindsight
