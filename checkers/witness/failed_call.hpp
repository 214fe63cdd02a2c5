// A client that says :fail of a call that took effect makes a sound system look faulty.
#pragma once

#include <optional>
#include <string>

#include "checkers/history/dropped_calls.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight {

/// A failed call with which the witness's key is linearizable up to its impossible result.
struct ExplainingCall {
  std::uint32_t line = 0;
  bool explains_all = false;  ///< The whole history is linearizable with it.
  std::string sentence;       ///< Printable, without a full stop.
};

/// Checks the history again with one failed call at a time as pending, the likeliest first. It
/// tries a limited number, so finding none proves nothing.
std::optional<ExplainingCall> find_explaining_call(const History& history,
                                                   const DroppedCalls& dropped,
                                                   const CheckResult& violation,
                                                   const Witness& witness,
                                                   const CheckLimits& limits = {});

}  // namespace hindsight
