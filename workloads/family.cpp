#include "workloads/family.hpp"

#include "workloads/collection_family.hpp"
#include "workloads/compound_rules.hpp"
#include "workloads/map_family.hpp"
#include "workloads/object_family.hpp"

namespace hindsight {

std::optional<std::string> Family::why_not_soakable() const {
  if (can_.max_additions == addition_limit) return std::nullopt;
  return "soak adds to one instance without end, and it states max_additions";
}

std::optional<std::string> Family::broken_restriction(const Scenario& scenario) const {
  if (can_.has_compound_calls()) {
    if (auto lacking = call_that_is_lacking(scenario, can_)) return lacking;
    Scenario kept = scenario;
    if (auto broken = keep_compound_rules(kept, Orphans::dropped)) return broken;
  }
  if (can_.max_additions == addition_limit) return std::nullopt;
  if (Scenario kept = scenario; !drop_excess_additions(kept, can_.max_additions))
    return std::nullopt;
  return "has more calls that may add than max_additions allows";
}

std::optional<std::string> call_that_is_lacking(const Scenario& scenario, const Capabilities& can) {
  std::vector<const Steps*> lists{&scenario.setup, &scenario.closing};
  for (const Steps& steps : scenario.threads) lists.push_back(&steps);
  for (const Steps* steps : lists) {
    for (const Step& step : *steps) {
      if (can.operations.has(step.call())) continue;
      return "calls '" + std::string(can.model->signature(step.call()).name) +
             "', which the structure lacks";
    }
  }
  return std::nullopt;
}

std::unique_ptr<Family> family_of(const Capabilities& can) {
  if (can.model->is_users_object()) return object_family(can);
  if (can.model->is_collection()) return collection_family(can);
  return std::make_unique<MapFamily>(can);
}

}  // namespace hindsight
