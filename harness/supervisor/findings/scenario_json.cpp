#include "harness/supervisor/findings/scenario_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

std::vector<std::int64_t Step::*> arguments_of(const Signature& signature) {
  std::vector<std::int64_t Step::*> arguments;
  if (signature.takes_key()) arguments.push_back(&Step::key);
  if (signature.takes_expect() || signature.takes_range()) arguments.push_back(&Step::expect);
  if (signature.takes_value()) arguments.push_back(&Step::value);
  if (signature.takes_version) arguments.push_back(&Step::version);
  for (std::size_t i = 0; i < signature.draws.size() && signature.draws.at(i) != Draw::none; ++i)
    arguments.push_back(own_argument_fields.at(i));
  return arguments;
}

/// Stands after a call of the set-up. It is no list, so no operation's name can clash with it.
constexpr const char* maintenance = "maintain";

Json steps_json(const Steps& steps, const Model& model) {
  Json list = Json::array();
  for (const Step& step : steps) {
    const Signature* signature = model.find(step.kind);
    if (signature == nullptr) continue;
    Json& item = list.emplace_back(Json::array({signature->name}));
    for (const auto argument : arguments_of(*signature)) item.push_back(step.*argument);
    if (step.then_maintains) list.push_back(maintenance);
  }
  return list;
}

Step read_step(const Json& item, const Model& model) {
  const auto malformed = [&] {
    return InputError(fmt::format("the scenario has {}, which is not a call on a {}",
                                  abbreviated(json_line(item)), model.name));
  };
  if (!item.is_array() || item.empty() || !item[0].is_string()) throw malformed();
  const Signature* signature = model.find(item[0].get_ref<const std::string&>());
  if (signature == nullptr || item.size() != 1 + arguments_of(*signature).size()) throw malformed();
  Step step{signature->kind};
  std::size_t position = 0;
  for (const auto argument : arguments_of(*signature)) {
    if (!item[++position].is_number_integer()) throw malformed();
    step.*argument = item[position].get<std::int64_t>();
  }
  return step;
}

Steps read_steps(const Json& list, const Model& model, bool may_maintain = false) {
  if (!list.is_array()) throw InputError("each thread of the scenario must be a list of calls");
  Steps steps;
  for (const Json& item : list) {
    if (may_maintain && item == maintenance && !steps.empty()) {
      steps.back().then_maintains = true;
    } else {
      steps.push_back(read_step(item, model));
    }
  }
  return steps;
}

}  // namespace

Json scenario_json(const Scenario& scenario, const Model& model) {
  Json threads = Json::array();
  for (const Steps& steps : scenario.threads) threads.push_back(steps_json(steps, model));
  return {{"setup", steps_json(scenario.setup, model)},
          {"threads", threads},
          {"closing", steps_json(scenario.closing, model)}};
}

Scenario read_scenario(const JsonFields& fields, const Model& model) {
  Scenario scenario{.setup = read_steps(fields.list("setup"), model, /*may_maintain=*/true),
                    .closing = read_steps(fields.list("closing"), model)};
  for (const Json& list : fields.list("threads")) {
    scenario.threads.push_back(read_steps(list, model));
  }
  return scenario;
}

}  // namespace hindsight
