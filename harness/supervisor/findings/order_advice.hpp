// What further runs of a failing scenario showed about its memory orders.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/common/protocol/stacks.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

/// None of its text is printable yet.
struct OrderChange {
  Frame frame;          ///< The line to edit.
  std::string source;   ///< Its text, if that is known.
  std::string through;  ///< The place of the operation, if that line only passes the order to it.
  std::string step;     ///< "load", "failed cas"
  std::string from;     ///< "relaxed", "weak" for a compare-and-swap, or `no_fence`.
  std::string to;

  /// The change is to add a fence before the step.
  static constexpr std::string_view no_fence = "no fence";
};

struct OrderAdvice {
  enum class Outcome : std::uint8_t {
    not_sought,
    found,
    no_order_helps,  ///< It still failed with every change that its failures suggested.
    did_not_recur,   ///< A search of the scenario did not find the failure again.
    out_of_time,
  };

  Outcome outcome = Outcome::not_sought;
  std::vector<OrderChange> changes;
  bool is_smallest = false;                ///< Each smaller set of changes was seen to fail.
  std::uint64_t schedules_passed = 0;      ///< With the changes.
  std::uint64_t schedules_to_failure = 0;  ///< Without them, on average.
};

/// Adds any changes to a failure file's "failure".
void write_advice(const OrderAdvice& advice, Json& failure);
/// Throws InputError if it is malformed.
OrderAdvice read_advice(const JsonFields& failure);

}  // namespace hindsight
