#include "harness/supervisor/runs/result_json.hpp"

#include <nlohmann/json.hpp>

#include "harness/supervisor/coverage/coverage_json.hpp"
#include "harness/supervisor/runs/assessment.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

Json failure_json(const Finding& finding) {
  Json failure{{"kind", name_of(finding.failure().kind)},
               {"file", finding.file.empty() ? Json() : Json(finding.file.string())},
               {"operations", finding.round.scenario.value().calls()}};
  const SavedRound& round = finding.round;
  failure["machines"] =
      machines_that_fail(round.schedule ? &*round.schedule : nullptr, round.other_machines);
  if (memory_models::weak.without(memory_models::x86_64).has(round.memory_model()))
    failure["seconds"] = rounded_seconds(finding.seconds);  // since the run may have gone on
  for (const OrderChange& change : round.advice.changes)
    failure["advice"].push_back(
        {{"at", change.frame.place()}, {"from", change.from}, {"to", change.to}});
  return failure;
}

}  // namespace

Json result_json(const RunResult& result) {
  const RunTotals& totals = result.totals;
  Json line{{"structure", result.structure},
            {"verdict", run_verdict_names.at(static_cast<std::size_t>(result.verdict))},
            {"seed", result.seed},
            {"rounds", totals.rounds},
            {"operations", totals.operations},
            {"overlapped", totals.overlapped},
            {"undecided", totals.undecided},
            {"seconds", rounded_seconds(result.seconds)},
            {"counters", Json::object()}};
  for (const auto& [name, count] : totals.counters) line["counters"][name] = count;
  add_coverage_summary(result.coverage, line);
  if (!result.not_offered.empty()) line["not_offered"] = result.not_offered;
  if (result.verdict != RunVerdict::pass) line["message"] = result.message;
  for (const std::string& note : result.notes) line["notes"].push_back(note);
  for (const std::string& note : summary_notes(result)) line["notes"].push_back(note);
  if (!result.findings.empty()) line["failure"] = failure_json(result.findings.front());
  if (!result.kept_going && result.findings.size() <= 1) return line;
  for (const Finding& finding : result.findings)
    line["failures"].emplace_back(failure_json(finding))["message"] = finding.failure().message;
  return line;
}

}  // namespace hindsight
