// Shrinking and the report, through the real program.
#include <gmock/gmock.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Shrinking : public ::testing::Test {
 protected:
  Ran find(const Words& arguments) {
    return box_.run(
        Words{"run", "--seed", "1", "--jobs", "1", "--time", "2m", "--shrink-time", "4m"} +
        arguments);
  }

  /// Compares a report, without its first and last lines, with a file in testing/samples.
  void expect_report(const std::string& structure) {
    const std::string report =
        find({test_plugin("explained"), structure, "--scheduler", "pct"}).out;
    const std::size_t first = report.find("\n\n") + 2;
    EXPECT_EQ(report.substr(first, report.find("  Replay:") - first),
              read_file(source_file("harness/testing/samples/" + structure + ".txt")).value_or(""));
  }

  Sandbox box_;
};

TEST_F(Shrinking, ALostInsertReadsAsExpected) {
  expect_report("lost-insert");
}

TEST_F(Shrinking, ACrashReadsAsExpected) {
  expect_report("null-head");
}

TEST_F(Shrinking, ALivelockReadsAsExpected) {
  expect_report("stale-head");
}

TEST_F(Shrinking, ALargeFailureEndsSmallAndTheOriginalIsKept) {
  const auto result = find({"mutant/baseline-check-then-act", "--scheduler", "random", "--threads",
                            "6", "--ops", "30", "--keys", "9", "--json"})
                          .json();
  EXPECT_EQ(result["failure"]["operations"], 2);
  const std::string file = result["failure"]["file"];
  EXPECT_THAT(box_.read(file), HasSubstr(R"("threads":[[["insert",2]],[["insert",2]]])"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(box_.path("hindsight-out")), {}), 2);
  EXPECT_EQ(box_.run({"replay", file, "--json"}).json()["rounds"], 1);
}

TEST_F(Shrinking, ReportDrawsAFailureFromItsFileAlone) {
  const std::string file =
      find({test_plugin("explained"), "null-head", "--scheduler", "pct", "--json"})
          .json()["failure"]["file"];
  const Ran ran = box_.run({"report", file});
  EXPECT_EQ(ran.status, 1);
  EXPECT_EQ(ran.out, "FAIL  null-head: crash\n\n" +
                         read_file(source_file("harness/testing/samples/null-head.txt")).value());
}

TEST_F(Shrinking, ZeroTurnsItOff) {
  const auto result = box_.run({"run", "mutant/baseline-check-then-act", "--scheduler", "random",
                                "--seed", "1", "--threads", "3", "--ops", "5", "--workload",
                                "grow-drain", "--time", "2m", "--shrink-time", "0", "--json"})
                          .json();
  EXPECT_EQ(result["failure"]["operations"], 15);
}

TEST_F(Shrinking, EveryKindOfFailureShrinksAndKeepsItsKind) {
  const std::tuple<const char*, const char*, const char*, int> cases[] = {
      {"faulty", "faulty/segfault", "crash", 1},
      {"faulty", "faulty/throw", "exception", 1},
      {"faulty", "faulty/spin", "hang", 1},
      {"faulty", "faulty/invalid", "invariant", 0},
      {"scheduled", "lock-order", "deadlock", 2}};
  for (const auto& [plugin, structure, kind, size] : cases) {
    const auto failure =
        find({test_plugin(plugin), structure, "--scheduler", "pct", "--ops", "6", "--json"})
            .json()["failure"];
    EXPECT_EQ(failure["kind"], kind);
    EXPECT_EQ(failure["operations"], size) << structure;
  }
}

TEST_F(Shrinking, AFailureFromRealThreadsGetsATraceAndAnExactReplay) {
  const auto result =
      find({test_plugin("faulty"), "faulty/wide-race", "--scheduler", "native", "--json"}).json();
  EXPECT_EQ(result["failure"]["operations"], 2);
  EXPECT_THAT(box_.run({"replay", result["failure"]["file"]}).out,
              AllOf(HasSubstr("(stored schedule, "), HasSubstr("slow_set.hpp:")));
}

TEST_F(Shrinking, OneThatDoesNotComeBackUnderControlSaysSo) {
  const Ran ran =
      find({test_plugin("explained"), "real-threads-only", "--scheduler", "native", "--json"});
  EXPECT_EQ(ran.json()["failure"]["operations"], 1);
  EXPECT_THAT(ran.out, AllOf(HasSubstr("did not come back"), Not(HasSubstr("likely"))));
  EXPECT_THAT(box_.read(ran.json()["failure"]["file"]), Not(HasSubstr(R"("schedule")")));
}

}  // namespace
}  // namespace hindsight::testing
