#include "harness/controlled/detectors/detector_set.hpp"

#include <algorithm>
#include <array>

#include "harness/controlled/detectors/race_detector.hpp"

namespace hindsight {
namespace {

struct DetectorFactory {
  std::size_t index;
  std::unique_ptr<Detector> (*make)(const DetectorContext& context);

  [[nodiscard]] bool is_on(const DetectorOptions& options) const {
    return detector_kinds.at(index).is_on(options);
  }
};

template <class AnyDetector>
std::unique_ptr<Detector> make_detector(const DetectorContext& context) {
  return std::make_unique<AnyDetector>(context);
}

// These cannot stand in the table of detectors, since the supervisor links none of them.
constexpr std::array detector_factories{
    DetectorFactory{detector_index("races"), make_detector<RaceDetector>},
};

}  // namespace

bool needs_detectors(const DetectorOptions& options) {
  return std::ranges::any_of(
      detector_factories, [&](const DetectorFactory& factory) { return factory.is_on(options); });
}

std::vector<ActiveDetector> make_detectors(const DetectorContext& context) {
  std::vector<ActiveDetector> detectors;
  for (const DetectorFactory& factory : detector_factories) {
    if (factory.is_on(context.options)) detectors.push_back({factory.index, factory.make(context)});
  }
  return detectors;
}

}  // namespace hindsight
