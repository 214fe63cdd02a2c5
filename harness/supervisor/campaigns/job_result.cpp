#include "harness/supervisor/campaigns/job_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "harness/supervisor/campaigns/stored_json.hpp"
#include "harness/supervisor/coverage/coverage_json.hpp"
#include "harness/supervisor/findings/fault_key.hpp"
#include "harness/supervisor/findings/json_fields.hpp"
#include "harness/supervisor/reports/failure_report.hpp"
#include "harness/supervisor/runs/result_json.hpp"

namespace hindsight {
namespace {

RunVerdict parse_run_verdict(const std::string& name) {
  const auto* found = std::find(run_verdict_names.begin(), run_verdict_names.end(), name);
  if (found == run_verdict_names.end()) throw InputError("unknown verdict " + in_quotes(name));
  return static_cast<RunVerdict>(found - run_verdict_names.begin());
}

}  // namespace

std::string stored_result(const std::string& job, const RunResult& result, bool finished,
                          std::uint32_t cores) {
  Json line{{"job", job}};
  line.update(result_json(result));
  Json stored{{"hindsight", campaign_format_version}, {"finished", finished}};
  if (cores != 0) stored["cores"] = cores;
  const std::vector<Finding>& findings = result.findings;
  if (!findings.empty()) {
    stored["cause"] = symptom_of(findings.front().round);
    // An unfinished job's file is not with the results.
    line["failure"]["file"] = finished ? Json(findings.front().file.filename().string()) : Json();
  }
  for (std::size_t i = 0; (result.kept_going || findings.size() > 1) && i < findings.size(); ++i)
    line["failures"][i]["file"] = findings[i].file.filename().string();
  stored["result"] = std::move(line);
  if (result.coverage.is_measured()) stored["covered"] = coverage_files_json(result.coverage);
  return json_line(stored) + "\n";
}

JobResult read_job_result(std::string stored, const std::filesystem::path& failures) {
  const Json json = parse_stored(stored);
  const JsonFields whole(json);
  const JsonFields run = whole.object("result");
  JobResult result{.verdict = parse_run_verdict(run.text("verdict")),
                   .finished = whole.flag("finished"),
                   .cores = whole.whole("cores"),
                   .seconds = run.number("seconds", 0, 1e12),
                   .totals = {{.rounds = run.whole("rounds"),
                               .operations = run.whole("operations"),
                               .overlapped = run.whole("overlapped")}},
                   .message = run.text("message"),
                   .notes = run.texts("notes"),
                   .coverage = read_coverage(run, whole.objects("covered")),
                   .kind = run.object("failure").text("kind"),
                   .cause = whole.text("cause"),
                   .stored = std::move(stored)};
  if (run.has("counters")) {
    const JsonFields counters = run.object("counters");
    for (const auto& counter : json["result"]["counters"].items())
      result.totals.counters.emplace_back(counter.key(), counters.whole(counter.key().c_str()));
  }
  const std::filesystem::path file = run.object("failure").text("file");
  if (file.has_filename()) result.failure_file = failures / file.filename();
  return result;
}

std::string job_json(const JobResult& result) {
  Json line = Json::parse(result.stored)["result"];
  if (!result.failure_file.empty()) line["failure"]["file"] = result.failure_file.string();
  if (line.contains("failures") && line["failures"].is_array()) {
    for (Json& failure : line["failures"]) {
      if (!failure.is_object() || !failure["file"].is_string()) continue;
      const std::filesystem::path file = failure["file"].get<std::string>();
      failure["file"] = (result.failure_file.parent_path() / file.filename()).string();
    }
  }
  return json_line(line);
}

}  // namespace hindsight
