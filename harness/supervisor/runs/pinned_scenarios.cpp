#include "harness/supervisor/runs/pinned_scenarios.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/record_fields.hpp"
#include "checkers/formats/text_file.hpp"
#include "harness/supervisor/findings/missing_lines.hpp"
#include "harness/supervisor/findings/round_file.hpp"
#include "harness/supervisor/findings/scenario_json.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "workloads/family.hpp"
#include "workloads/replayed.hpp"

namespace hindsight {
namespace {

/// Whether the first name in the text is one of a scenario's fields, and so of no history's.
bool lists_calls(std::string_view text) {
  const std::string_view name = text.substr(std::min(text.find('"'), text.size()));
  return name.starts_with("\"threads\"") || name.starts_with("\"setup\"") ||
         name.starts_with("\"closing\"");
}

Scenario parse_calls(const std::string& text, const Model& model) {
  const auto limit_depth = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > max_nesting)
      throw InputError(fmt::format("nesting is past the limit of {} deep", max_nesting));
    return true;
  };
  try {
    const Json calls =
        Json::parse(text, limit_depth, /*allow_exceptions=*/true, /*ignore_comments=*/true);
    if (!calls.is_object()) throw InputError("a scenario must be one JSON object");
    for (const auto& field : calls.items()) {
      if (!lists_calls('"' + field.key() + '"'))
        throw InputError(unknown_name("field", field.key(), {"setup", "threads", "closing"}));
    }
    return read_scenario(JsonFields(calls), model);
  } catch (const Json::exception& error) {
    throw InputError(json_syntax_cause(error.what()));
  }
}

SavedRound round_in(const ScenarioFile& file, const Capabilities& can) {
  SavedRound round{.history = {.model = can.model}};
  const Diagnostics diagnostics(file.path);
  if (lists_calls(*file.text)) {
    diagnostics.at_line(0, [&] { round.scenario = parse_calls(*file.text, *can.model); });
    return round;
  }
  TextSource source(file.path, *file.text);
  HistoryFile read = read_history(source, {.model = family_of(can)->model_for_recordings()});
  const auto missing = describe_missing_lines(*read.header, read.history);
  round = to_saved_round(std::move(read), file.path);
  if (missing && !round.scenario) diagnostics.fail(0, *missing + ", so its scenario is not whole");
  return round;
}

}  // namespace

Scenario scenario_for(const SavedRound& round, const Structure& structure) {
  if (!structure.problem.empty()) throw InputError(structure.problem);
  const History& history = round.history;
  const Model& model = *structure.can.model;
  // A history with only erases and membership tests is read as a set's, but a map can run it too.
  const auto is_the_same_call = [&](const Operation& op) {
    const Signature* there = model.find(op.kind);
    return there != nullptr && !there->takes_value();
  };
  const bool could_be_of_that_model = history.model->holds == Holds::presence &&
                                      history.initial.empty() && !round.origin &&
                                      std::ranges::all_of(history.operations, is_the_same_call);
  if (history.model != &model && history.model->name == model.name)
    throw InputError("it does not declare the same operations as the history's object");
  if (history.model != &model && !could_be_of_that_model) {
    throw InputError(
        fmt::format("it is a {}, and the history is of a {}", model.name, history.model->name));
  }
  Scenario scenario = round.scenario ? from_empty(*round.scenario, history, structure.can)
                                     : scenario_of(history, structure.can);
  fit(scenario, structure.can);
  return scenario;
}

bool is_concurrent(const Scenario& scenario) {
  return std::ranges::count_if(scenario.threads,
                               [](const Steps& steps) { return !steps.empty(); }) > 1;
}

ScenarioFile read_scenario_file(const std::string& path) {
  constexpr std::size_t most_bytes = std::size_t{256} << 20U;
  TextFile source(path);
  auto text = std::make_shared<std::string>();
  for (auto block = source.next_block(); !block.empty(); block = source.next_block()) {
    if (std::max(source.size(), text->append(block).size()) > most_bytes)
      Diagnostics(path).fail(0, "it is past the limit of 256 MiB for a scenario");
  }
  return {path, std::move(text)};
}

PinnedScenarios::PinnedScenarios(const Structure& structure, const RunOptions& given)
    : options(given) {
  for (const ScenarioFile& file : given.scenarios) {
    SavedRound& round = rounds.emplace_back(round_in(file, structure.can));
    Diagnostics(file.path).at_line(0, [&] {
      round.scenario = scenario_for(round, structure);
      if (round.scenario->size() == 0) throw InputError("the scenario has no calls");
    });
    round.history = {};
    if (!round.origin) round.origin = {.instance_seed = given.seed};
    for (const DetectorKind& kind : detector_kinds) {
      if (!round.failure || !kind.is_on(round.origin->detectors) || kind.is_on(given.detectors))
        continue;
      notes.push_back(fmt::format(
          "the failure in {} was found with other detectors than this run has: see --{}",
          path_word(file.path), kind.flag));
    }
    if (round.origin->structure != structure.name) continue;
    for (const auto& [name, value] : round.origin->settings) {
      if (options.settings.emplace(name, value).second)
        notes.push_back(fmt::format("it ran with --set {}, from {}",
                                    shell_word(fmt::format("{}={}", name, value)),
                                    path_word(file.path)));
      if (given.settings.contains(name) || options.settings[name] == value) continue;
      throw InputError(
          fmt::format("the scenarios have different values of the setting {}; give one with --set",
                      in_quotes(name)));
    }
  }
}

}  // namespace hindsight
