#include "workloads/family.hpp"

#include "workloads/collection_family.hpp"
#include "workloads/map_family.hpp"
#include "workloads/object_family.hpp"

namespace hindsight {

std::optional<std::string> Family::why_not_soakable() const {
  if (can_.max_additions == addition_limit) return std::nullopt;
  return "soak adds to one instance without end, and it states max_additions";
}

std::optional<std::string> Family::broken_restriction(const Scenario& scenario) const {
  if (can_.max_additions == addition_limit) return std::nullopt;
  if (Scenario kept = scenario; !drop_excess_additions(kept, can_.max_additions))
    return std::nullopt;
  return "has more calls that may add than max_additions allows";
}

std::unique_ptr<Family> family_of(const Capabilities& can) {
  if (can.model->is_users_object()) return object_family(can);
  if (can.model->is_collection()) return collection_family(can);
  return std::make_unique<MapFamily>(can);
}

}  // namespace hindsight
