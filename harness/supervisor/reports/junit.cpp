#include "harness/supervisor/reports/junit.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <pugixml.hpp>
#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/runs/assessment.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {
namespace {

using XmlAttributes = std::vector<std::pair<const char*, std::string>>;

/// pugixml escapes markup, but writes even the characters that no XML document may hold.
std::string xml_characters(std::string_view text) {
  std::string clean = printable_lines(text);
  boost::replace_all(clean, "\uFFFE", "\\ufffe");
  boost::replace_all(clean, "\uFFFF", "\\uffff");
  return clean;
}

pugi::xml_node add_element(pugi::xml_node parent, const char* tag, const XmlAttributes& attributes,
                           std::string_view text = {}) {
  pugi::xml_node element = parent.append_child(tag);
  for (const auto& [name, value] : attributes)
    element.append_attribute(name) = xml_characters(value).c_str();
  if (!text.empty()) element.text() = xml_characters(text).c_str();
  return element;
}

void add_output(pugi::xml_node parent, const std::vector<std::string>& lines) {
  if (!lines.empty()) add_element(parent, "system-out", {}, joined(lines, "\n"));
}

void add_case(pugi::xml_node suite, const JunitCase& test) {
  const pugi::xml_node element = add_element(suite, "testcase",
                                             {{"classname", test.subject},
                                              {"name", test.name},
                                              {"time", fmt::format("{:.3f}", test.seconds)}});
  if (test.verdict != RunVerdict::pass) {
    const std::string verdict(run_verdict_names.at(static_cast<std::size_t>(test.verdict)));
    add_element(element, test.verdict == RunVerdict::fail ? "failure" : "error",
                {{"type", test.kind.empty() ? verdict : test.kind},
                 {"message", test.message.substr(0, test.message.find('\n'))}},
                test.message);
  }
  add_output(element, test.output);
}

}  // namespace

std::string junit_xml(const JunitSuite& suite) {
  double seconds = 0;
  VerdictCounts counts;
  for (const JunitCase& test : suite.cases) {
    seconds += test.seconds;
    counts.add(test.verdict);
  }
  XmlAttributes sums{
      {"name", suite.name},
      {"tests", std::to_string(counts.total())},
      {"failures", std::to_string(counts.of(RunVerdict::fail))},
      {"errors", std::to_string(counts.of(RunVerdict::unknown) + counts.of(RunVerdict::error))},
      {"time", fmt::format("{:.3f}", seconds)}};
  pugi::xml_document document;
  const pugi::xml_node suites = add_element(document, "testsuites", sums);
  sums.emplace_back("skipped", "0");
  sums.emplace_back(
      "timestamp",
      fmt::format("{:%FT%T}", fmt::gmtime(std::chrono::system_clock::to_time_t(suite.start))));
  const pugi::xml_node element = add_element(suites, "testsuite", sums);
  for (const JunitCase& test : suite.cases) add_case(element, test);
  add_output(element, suite.output);
  std::ostringstream text;
  document.save(text, "  ");
  return std::move(text).str();
}

JunitCase junit_case(const RunResult& result, std::string_view program) {
  JunitCase test{result.structure, result.structure, result.seconds, result.verdict, "",
                 result.message,   result.notes};
  for (const auto& more : {summary_notes(result), coverage_lines(result.coverage)})
    test.output.insert(test.output.end(), more.begin(), more.end());
  if (result.findings.empty()) return test;
  test.kind = name_of(result.findings.front().failure().kind);
  std::vector<std::string> lines;
  for (const Finding& finding : result.findings) {
    lines.push_back(finding.failure().message);
    if (!finding.file.empty())
      lines.push_back(fmt::format("Replay: {} replay {}", shell_word(program),
                                  path_word(finding.file.string())));
  }
  test.message = joined(lines, "\n");
  return test;
}

}  // namespace hindsight
