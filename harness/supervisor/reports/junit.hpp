// Results as JUnit XML, for a CI server.
#pragma once

#include <chrono>
#include <string>
#include <string_view>
#include <vector>

#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

/// Its texts may be anything.
struct JunitCase {
  std::string subject;
  std::string name;
  double seconds = 0;
  /// One that is undecided is an error, since a server would take a skipped one for green.
  RunVerdict verdict = RunVerdict::pass;
  std::string kind;  ///< Of what went wrong, if the verdict's name does not say enough.
  std::string message;
  std::vector<std::string> output;
};

struct JunitSuite {
  std::string name;
  std::chrono::system_clock::time_point start = std::chrono::system_clock::now();
  std::vector<JunitCase> cases;
  std::vector<std::string> output;
};

std::string junit_xml(const JunitSuite& suite);

/// With its notes and coverage as output. `program` is how the user starts hindsight.
JunitCase junit_case(const RunResult& result, std::string_view program);

}  // namespace hindsight
