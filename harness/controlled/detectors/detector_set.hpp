// The detectors that a task asked for.
#pragma once

#include <memory>
#include <vector>

#include "harness/controlled/detectors/detector.hpp"

namespace hindsight {

struct ActiveDetector {
  std::size_t index;  ///< In detector_kinds.
  std::unique_ptr<Detector> detector;
};

/// Whether `make_detectors` would make any.
bool needs_detectors(const DetectorOptions& options);

/// Leaves out the two that are no Detector: the test for freed memory, which runs by default and so
/// is inline in the hooks, and the one for lock-freedom, which is the dispatcher's.
std::vector<ActiveDetector> make_detectors(const DetectorContext& context);

}  // namespace hindsight
