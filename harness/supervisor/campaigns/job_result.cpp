#include "harness/supervisor/campaigns/job_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/supervisor/campaigns/stored_json.hpp"
#include "harness/supervisor/coverage/coverage_json.hpp"
#include "harness/supervisor/findings/json_fields.hpp"
#include "harness/supervisor/reports/failure_report.hpp"
#include "harness/supervisor/runs/result_json.hpp"

namespace hindsight {
namespace {

/// Replaces each number with N. The threads, keys and addresses in a message differ each time that
/// one fault is found, and would split its failures into many groups.
std::string without_numbers(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t start = std::min(text.find_first_of("0123456789"), text.size());
    plain += text.substr(0, start);
    text.remove_prefix(start);
    if (text.empty()) break;
    plain += 'N';
    const char* digits = text.starts_with("0x") ? "0123456789abcdefx" : "0123456789";
    text.remove_prefix(std::min(text.find_first_not_of(digits), text.size()));
  }
  return plain;
}

/// The key by which reports group failures. One fault gives many different wrong results, so all
/// violations get the same key.
std::string cause_of(const SavedRound& round, const Failure& failure) {
  std::string cause(headline(failure.kind));
  if (failure.kind == FailureKind::violation) return cause;
  std::set<std::string> places;
  for (const ThreadStack& stack : round.explanation.stacks) places.insert(at_place(stack.frames));
  places.erase("");
  if (!places.empty()) return cause + joined({places.begin(), places.end()}, ",");
  const std::string first_line = failure.message.substr(0, failure.message.find('\n'));
  return cause + ": " + abbreviated(without_numbers(first_line), 120);
}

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
  if (const auto& round = result.failed_round) {
    stored["cause"] = cause_of(*round, round->failure.value());
    if (!result.failure_file.empty())
      line["failure"]["file"] = result.failure_file.filename().string();
  }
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
                   .totals = {.rounds = run.whole("rounds"),
                              .operations = run.whole("operations"),
                              .overlapped = run.whole("overlapped")},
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
  return json_line(line);
}

}  // namespace hindsight
