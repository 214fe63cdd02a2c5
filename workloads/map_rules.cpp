// What the adapter of a map or a set forbids a scenario to do, beside its sizes.
#include <fmt/format.h>

#include <algorithm>

#include "workloads/compound_rules.hpp"
#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

bool is_allowed_on(std::size_t thread, const Step& step, const Capabilities& can) {
  return !can.promises.alone.has(step.call()) &&
         (thread == 0 || !can.single_writer || !step.writes());
}

std::optional<std::string> wrong_keys_in(const Steps& steps, const KeyRange& range) {
  for (const Step& step : steps) {
    const Signature& operation = structure_operation(step.kind);
    if ((operation.takes_key() && !range.contains(step.key)) ||
        (operation.takes_range() && !range.contains(step.expect)))
      return "has a key that is not " + range.text();
    if (operation.takes_range() && step.expect < step.key)
      return "has a range that ends before it starts";
  }
  return std::nullopt;
}

/// Whether the scenario keeps that one of the two limits, if the structure states it.
bool keeps(const Scenario& scenario, Capabilities can, bool Capabilities::*limit) {
  if (!(can.*limit)) return true;
  can.unique_inserts = can.present_erases = false;
  can.*limit = true;
  Scenario kept = scenario;
  keep_presence_rules(kept, can, {});
  return kept == scenario;
}

}  // namespace

std::optional<std::string> MapFamily::broken_restriction(const Scenario& scenario) const {
  if (auto broken = Family::broken_restriction(scenario)) return broken;
  for (const Steps* steps : {&scenario.setup, &scenario.closing}) {
    if (auto wrong = wrong_keys_in(*steps, can().keys)) return wrong;
  }
  for (std::size_t thread = 0; thread < scenario.threads.size(); ++thread) {
    if (auto wrong = wrong_keys_in(scenario.threads[thread], can().keys)) return wrong;
    for (const Step& step : scenario.threads[thread]) {
      if (scenario.threads.size() == 1 || is_allowed_on(thread, step, can())) continue;
      return fmt::format("calls '{}' on thread {}, and the structure allows that only {}",
                         structure_operation(step.call()).name, thread,
                         can().promises.alone.has(step.call()) ? "alone" : "on thread 0");
    }
  }
  if (!keeps(scenario, can(), &Capabilities::unique_inserts))
    return "inserts a key that may be present, and the structure states unique_inserts";
  if (!keeps(scenario, can(), &Capabilities::present_erases))
    return "erases a key that may be absent, and the structure states present_erases";
  return std::nullopt;
}

void MapFamily::mend(Scenario& scenario) const {
  if (can().has_compound_calls()) keep_compound_rules(scenario, Orphans::dropped);
}

void MapFamily::keep_restrictions(Scenario& scenario, const PresenceOf& at_first) const {
  for (std::size_t thread = 0; !can().promises.empty() && thread < scenario.threads.size();
       ++thread)
    std::erase_if(scenario.threads[thread],
                  [&](const Step& step) { return !is_allowed_on(thread, step, can()); });
  if (can().has_compound_calls()) keep_compound_rules(scenario, Orphans::take_it);
  drop_excess_additions(scenario, can().max_additions);
  keep_presence_rules(scenario, can(), at_first);
}

}  // namespace hindsight
