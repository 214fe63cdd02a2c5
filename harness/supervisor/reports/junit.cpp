#include "harness/supervisor/reports/junit.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/reports/markup.hpp"
#include "harness/supervisor/runs/assessment.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

std::string problem_xml(const JunitCase& test) {
  return fmt::format(
      R"(<{0} type="{1}" message="{2}">{3}</{0}>)",
      test.verdict == RunVerdict::fail ? "failure" : "error",
      test.kind.empty() ? run_verdict_names.at(static_cast<std::size_t>(test.verdict))
                        : markup_text(test.kind),
      markup_text(test.message.substr(0, test.message.find('\n'))), markup_text(test.message));
}

std::string output_xml(const std::vector<std::string>& lines) {
  return fmt::format("<system-out>{}</system-out>", markup_text(joined(lines, "\n")));
}

std::string case_xml(const JunitCase& test) {
  const std::string start =
      fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}")",
                  markup_text(test.subject), markup_text(test.name), test.seconds);
  std::vector<std::string> children;
  if (test.verdict != RunVerdict::pass) children.push_back(problem_xml(test));
  if (!test.output.empty()) children.push_back(output_xml(test.output));
  if (children.empty()) return start + "/>\n";
  return fmt::format("{}>\n      {}\n    </testcase>\n", start, joined(children, "\n      "));
}

}  // namespace

std::string junit_xml(const JunitSuite& suite) {
  std::string cases;
  double seconds = 0;
  VerdictCounts counts;
  for (const JunitCase& test : suite.cases) {
    cases += case_xml(test);
    seconds += test.seconds;
    counts.add(test.verdict);
  }
  if (!suite.output.empty()) cases += "    " + output_xml(suite.output) + "\n";
  const std::string sums =
      fmt::format(R"(name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                  markup_text(suite.name), counts.total(), counts.of(RunVerdict::fail),
                  counts.of(RunVerdict::unknown) + counts.of(RunVerdict::error), seconds);
  return fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      "<testsuites {0}>\n  <testsuite {0} skipped=\"0\" timestamp=\"{2:%FT%T}\">\n{1}  "
      "</testsuite>\n</testsuites>\n",
      sums, cases, fmt::gmtime(std::chrono::system_clock::to_time_t(suite.start)));
}

JunitCase junit_case(const RunResult& result, std::string_view program) {
  JunitCase test{result.structure, result.structure, result.seconds, result.verdict, "",
                 result.message,   result.notes};
  for (const auto& more : {summary_notes(result), coverage_lines(result.coverage)})
    test.output.insert(test.output.end(), more.begin(), more.end());
  if (!result.failed_round) return test;
  test.kind = name_of(result.failed_round->failure.value().kind);
  std::vector<std::string> lines;
  for (const RunResult& failure : result.each_failure()) {
    lines.push_back(failure.message);
    if (!failure.failure_file.empty())
      lines.push_back(fmt::format("Replay: {} replay {}", shell_word(program),
                                  path_word(failure.failure_file.string())));
  }
  test.message = joined(lines, "\n");
  return test;
}

}  // namespace hindsight
