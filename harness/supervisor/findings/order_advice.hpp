// What further runs of a failing scenario showed about its memory orders.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

/// None of its text is printable yet.
struct OrderChange {
  Frame frame;          ///< The line to edit.
  std::string source;   ///< Its text, if that is known.
  std::string through;  ///< The place of the operation, if that line only passes the order to it.
  std::string step;     ///< "load", "failed cas"
  std::string from;     ///< "relaxed", or "weak" for a compare-and-swap.
  std::string to;
};

struct OrderAdvice {
  enum class Outcome : std::uint8_t {
    not_sought,
    found,
    no_order_helps,  ///< It still failed with every order that its failures used at seq_cst.
    did_not_recur,   ///< A search of the scenario did not find the failure again.
    out_of_time,
  };

  // Of a round that made weak choices. Both are unset if no search was made.
  bool fails_without_weak_memory = false;
  std::uint64_t passed_without_weak_memory = 0;  ///< Schedules.

  Outcome outcome = Outcome::not_sought;
  std::vector<OrderChange> changes;
  bool is_smallest = false;                ///< Each smaller set of changes was seen to fail.
  std::uint64_t schedules_passed = 0;      ///< With the changes.
  std::uint64_t schedules_to_failure = 0;  ///< Without them, on average.
};

}  // namespace hindsight
