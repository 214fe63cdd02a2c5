// The calls that a file has and its history leaves out.
#pragma once

#include <cstddef>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// A call that says :fail, as it would stand in the history if it were pending.
struct FailedWrite {
  Operation op;
  bool is_drain = false;  ///< It stands for any number of such removals.
};

struct DroppedCalls {
  std::size_t failed = 0;            ///< How many say :fail.
  std::size_t unfinished_reads = 0;  ///< How many others there are.
  std::vector<FailedWrite> writes;   ///< The failed ones that could have changed something.
};

}  // namespace hindsight
