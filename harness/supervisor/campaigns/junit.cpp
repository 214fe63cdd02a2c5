#include "harness/supervisor/campaigns/junit.hpp"

#include <fmt/format.h>

#include "harness/supervisor/campaigns/campaign_report.hpp"
#include "harness/supervisor/reports/markup.hpp"

namespace hindsight {
namespace {

std::string junit_problem(const JobResult& result, std::string_view program) {
  const bool failed = result.verdict == RunVerdict::fail;
  const std::string replay = replay_line(result, program);
  return fmt::format(
      R"(<{0} type="{1}" message="{2}">{3}</{0}>)", failed ? "failure" : "error",
      failed ? markup_text(result.kind)
             : run_verdict_names.at(static_cast<std::size_t>(result.verdict)),
      markup_text(result.message.substr(0, result.message.find('\n'))),
      markup_text(replay.empty() ? result.message : result.message + "\nReplay: " + replay));
}

std::string junit_output(const std::vector<std::string>& lines) {
  return fmt::format("<system-out>{}</system-out>", markup_text(joined(lines, "\n")));
}

std::string junit_case(const CampaignSummary& summary, std::size_t job, std::string_view program) {
  const CampaignPlan& plan = summary.plan();
  const std::string start =
      fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")",
                  markup_text(plan.cell(job).structure), markup_text(plan.job_name(job)),
                  summary.seconds(job).value_or(0));
  std::vector<std::string> children;
  if (!summary.seconds(job)) {
    children.emplace_back(R"(<error type="missing" message="the job has no result"/>)");
  } else if (summary.problems().contains(job)) {
    children.push_back(junit_problem(summary.problems().at(job), program));
  }
  std::vector<std::string> output = summary.notes(job);
  output.insert(output.end(), summary.coverage_of_job(job).begin(),
                summary.coverage_of_job(job).end());
  if (!output.empty()) children.push_back(junit_output(output));
  if (children.empty()) return start + "/>\n";
  return fmt::format("{}>\n      {}\n    </testcase>\n", start, joined(children, "\n      "));
}

}  // namespace

std::string junit_xml(const CampaignSummary& summary, std::string_view program) {
  std::string cases;
  double seconds = 0;
  for (std::size_t job = 0; job < summary.plan().jobs(); ++job) {
    cases += junit_case(summary, job, program);
    seconds += summary.seconds(job).value_or(0);
  }
  if (const auto remarks = summary.remarks(); !remarks.empty())
    cases += "    " + junit_output(remarks) + "\n";
  const JobSummary& total = summary.total();
  const std::uint64_t failures = total.verdicts.of(RunVerdict::fail);
  const std::string sums =
      fmt::format(R"(name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  markup_text(summary.plan().name), total.jobs, failures,
                  total.jobs - failures - total.verdicts.of(RunVerdict::pass), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0} skipped=\"0\" timestamp=\"{2}\">\n{1}  "
      "</testsuite>\n</testsuites>\n",
      sums, cases, start_text(summary.plan(), 'T'));
}

}  // namespace hindsight
