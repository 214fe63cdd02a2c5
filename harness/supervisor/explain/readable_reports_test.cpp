// Names, lines and causes in reports, through the real program.
#include <gmock/gmock.h>

#include <algorithm>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* other_insert = R"("op":"insert","key":3)";

class ReadableReport : public ::testing::Test {
 protected:
  /// Of a scenario in which thread 0 inserts key 2, and thread 1 makes another call.
  std::string report_on(const std::string& structure, const std::string& call,
                        const Words& options = {}) {
    box_.write("h.jsonl", R"({"hindsight":1,"model":"set"}
{"thread":0,"op":"insert","key":2,"call":0}
{"thread":1,"call":0,)" + call +
                              "}\n");
    return box_
        .run(Words{"replay", "h.jsonl", test_plugin("named"), structure, "--scheduler", "pct",
                   "--rounds", "5000", "--jobs", "1", "--shrink-time", "4m"} +
             options)
        .out;
  }

  std::string report_on_mutant(const std::string& name, const Words& options = {}) {
    return box_
        .run(Words{"run", "mutant/" + name, "--scheduler", "random", "--seed", "1", "--jobs", "1",
                   "--rounds", "50000", "--shrink-time", "4m"} +
             options)
        .out;
  }

  static std::string line_that(const char* comment) {
    return place_of("harness/testing/named.cpp", std::string("// ") + comment);
  }

  Sandbox box_;
};

TEST_F(ReadableReport, NamesTypesElementsAndStaticsOnTheLineThatCalledTheWrapper) {
  const std::string report = report_on("slots", other_insert);
  EXPECT_THAT(report,
              ContainsRegex("Slots::insert +" + line_that("takes a slot") + " +load +used"));
  EXPECT_THAT(report, ContainsRegex(line_that("fills it") + R"( +store +Leaf#1\.keys\[0\])"));
  EXPECT_THAT(report, Not(HasSubstr("Shared::")));
  EXPECT_THAT(report, ContainsRegex("paused after named.cpp:[0-9]+. Meanwhile"));
}

TEST_F(ReadableReport, LeavesOutBookkeepingUnlessTheFullTraceIsAskedFor) {
  EXPECT_THAT(report_on("slots", other_insert),
              AllOf(Not(HasSubstr("update calls")), HasSubstr("other steps are left out")));
  EXPECT_THAT(report_on("slots", other_insert, {"--trace", "full"}),
              AllOf(HasSubstr("update calls"), Not(HasSubstr("left out"))));
}

TEST_F(ReadableReport, PutsALockOnTheLineThatTakesItUnderOneName) {
  const std::string report = report_on("locks", R"("op":"contains","key":2)");
  EXPECT_THAT(report, ContainsRegex(line_that("takes a lock") + " +lock +instance.left"));
  EXPECT_THAT(report, HasSubstr("holds instance.left (taken at " + line_that("takes a lock")));
  EXPECT_THAT(report, Not(HasSubstr("lock#")));
}

TEST_F(ReadableReport, ShowsMaintenanceAndItsOrdinaryWritesInFiftyLines) {
  const std::string report = report_on_mutant("link-late-link");
  EXPECT_THAT(report, ContainsRegex(R"(maintain\(\) +\|)"));
  EXPECT_THAT(report, ContainsRegex("mutants.cpp:[0-9]+ +write [^\n]*<=="));
  EXPECT_LE(std::ranges::count(report, '\n'), 50);
}

TEST_F(ReadableReport, OffersASuppressionThatDoesCoverTheRace) {
  const std::string option = "--suppress ";
  const std::string report = report_on_mutant("skiplist-relaxed-publish", {"--races"});
  ASSERT_THAT(report, HasSubstr(option));
  const std::size_t start = report.find(option) + option.size();
  const std::string glob = report.substr(start, report.find_first_of(" \n", start) - start);
  EXPECT_THAT(report_on_mutant("skiplist-relaxed-publish", {"--races", "--suppress", glob}),
              Not(HasSubstr(option + glob + " ")));
}

}  // namespace
}  // namespace hindsight::testing
