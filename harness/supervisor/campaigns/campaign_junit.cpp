#include "harness/supervisor/campaigns/campaign_junit.hpp"

#include "harness/supervisor/campaigns/campaign_report.hpp"
#include "harness/supervisor/reports/junit.hpp"

namespace hindsight {
namespace {

JunitCase case_of_job(const CampaignSummary& summary, std::size_t job, std::string_view program) {
  const CampaignPlan& plan = summary.plan();
  JunitCase test{.subject = plan.cell(job).structure,
                 .name = plan.job_name(job),
                 .seconds = summary.seconds(job).value_or(0),
                 .output = summary.notes(job)};
  test.output.insert(test.output.end(), summary.coverage_of_job(job).begin(),
                     summary.coverage_of_job(job).end());
  if (!summary.seconds(job)) {
    test.verdict = RunVerdict::unknown;
    test.kind = "missing";
    test.message = "the job has no result";
  } else if (summary.problems().contains(job)) {
    const JobResult& result = summary.problems().at(job);
    const std::string replay = replay_line(result, program);
    test.verdict = result.verdict;
    test.kind = result.kind;
    test.message = replay.empty() ? result.message : result.message + "\nReplay: " + replay;
  }
  return test;
}

}  // namespace

std::string junit_xml(const CampaignSummary& summary, std::string_view program) {
  const CampaignPlan& plan = summary.plan();
  JunitSuite suite{.name = plan.name,
                   .start = std::chrono::system_clock::from_time_t(
                       static_cast<std::time_t>(plan.started / 1'000'000)),
                   .output = summary.remarks()};
  for (std::size_t job = summary.shard().index; job < plan.jobs(); job += summary.shard().count)
    suite.cases.push_back(case_of_job(summary, job, program));
  return junit_xml(suite);
}

}  // namespace hindsight
