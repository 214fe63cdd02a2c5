// Chooses the steps that bear on a failure.
#pragma once

#include <functional>
#include <set>

#include "harness/supervisor/explain/pauses.hpp"

namespace hindsight {

struct RelevanceRequest {
  const Interleaving& interleaving;
  const Experiments& experiments;
  FailureKind kind;
  const Operation* impossible;  ///< Of a violation, or null.
  /// The algorithm's line for a step.
  std::function<const Frame&(std::size_t step)> frame_of;
  /// What there is room for. A step takes one, and its call one or two more.
  std::size_t rows;
};

struct Relevance {
  std::set<std::size_t> steps;
  std::set<std::size_t> at_fault;  ///< Among those. They are kept even if there is no room.
  std::set<std::size_t> episodes;  ///< To show, with or without steps.
  std::vector<Pause> pauses;  ///< The experiments', each with its most telling conflicts first.
};

/// Steps are taken in order of how directly they bear on the failure, and never by position.
Relevance choose_steps(const RelevanceRequest& request);

}  // namespace hindsight
