#include "harness/supervisor/coverage/coverage.hpp"

#include <gmock/gmock.h>

#include <algorithm>

#include "harness/supervisor/coverage/coverage_json.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/coverage/tracefile.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using ::testing::IsSupersetOf;
using ::testing::Not;

Coverage coverage_of_a_tree() {
  return {.lines = {{{"/src/tree.hpp", 10}, {"Tree::find", true, Reach::raced}},
                    {{"/src/tree.hpp", 20}, {"Tree::merge"}},
                    {{"/src/tree.hpp", 22}, {"Tree::merge"}},
                    {{"/src/tree.hpp", 23}, {"Tree::merge", false, Reach::raced}},
                    {{"/src/tree.hpp", 25}, {"Tree::merge"}},
                    {{"/src/tree.hpp", 30}, {"Tree::retire"}},
                    {{"/src/tree.hpp", 31}, {"Tree::retire", true}},
                    {{"/src/tree.hpp", 40}, {"Tree::split", true, Reach::alone}}},
          .last_gain = 1.5};
}

TEST(CoverageText, GoesByFunctionWithWhatSynchronisesFirst) {
  EXPECT_THAT(
      coverage_lines(coverage_of_a_tree()),
      ElementsAre(
          AllOf(HasSubstr("of 8 lines"), HasSubstr("3 ran in controlled rounds, and 2 beside"),
                HasSubstr("last grew at 1.5 s")),
          "never ran: Tree::retire (tree.hpp:30-31), Tree::merge (tree.hpp:20-22, 25)",
          "never raced: Tree::split (tree.hpp:40)", HasSubstr("no block was freed")));
}

TEST(CoverageJson, KeepsEveryLineAndRefusesDamage) {
  const Coverage coverage = coverage_of_a_tree();
  Json result;
  add_coverage_summary(coverage, result);
  EXPECT_EQ(result["coverage"]["never_ran"][0], "tree.hpp:31");
  Json stored{{"covered", coverage_files_json(coverage)}};
  const auto read = [&] {
    return read_coverage(JsonFields(result), JsonFields(stored).objects("covered"));
  };
  EXPECT_EQ(coverage_lines(read()), coverage_lines(coverage));
  EXPECT_EQ(unraced_synchronisation(read()), unraced_synchronisation(coverage));
  stored["covered"][0]["functions"][0]["raced"] = {"ten"};
  EXPECT_ANY_THROW(read());
}

TEST(Tracefile, CountsALineThatAnyRunRaced) {
  Coverage sum{.lines = {{{"/a.c", 1}, {"f", false, Reach::alone}},
                         {{"/a.c", 2}, {"f", false, Reach::alone}}}};
  sum.add({.lines = {{{"/a.c", 2}, {"f", false, Reach::raced}}, {{"/b\nSF:c", 1}, {}}}});
  EXPECT_EQ(tracefile_text(sum), "TN:\nSF:/a.c\nDA:1,0\nDA:2,1\nLF:2\nLH:1\nend_of_record\n");
}

// The rest go through the program.

class Covered : public ::testing::Test {
 protected:
  Ran run(const std::string& name, const Words& more = {},
          const std::string& plugin = test_plugin("covered")) {
    return box_.run(
        Words{"run", plugin, "covered/" + name, "--seed", "1", "--rounds", "1000", "--jobs", "1"} +
        more);
  }

  /// The number of the line that ends with this comment.
  static std::string line_of(const std::string& comment) {
    const std::string source = read_file(source_file("harness/testing/covered.cpp")).value();
    const std::string before = source.substr(0, source.find("// " + comment + "\n"));
    return std::to_string(1 + std::ranges::count(before, '\n'));
  }
  static std::string place_of(const std::string& comment) {
    return "covered.cpp:" + line_of(comment);
  }
  static auto counts(const std::string& comment, int count) {
    return HasSubstr("DA:" + line_of(comment) + "," + std::to_string(count) + "\n");
  }
  static auto lacks(const std::string& comment) {
    return Not(HasSubstr("DA:" + line_of(comment) + ","));
  }

  Sandbox box_;
};

TEST_F(Covered, APassNamesWhatNeverRanAndNothingOfOtherStructures) {
  const Ran ran = run("flags", {"--json", "--strict", "--coverage", "c.info"});
  ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
  const nlohmann::json coverage = ran.json()["coverage"];
  EXPECT_THAT(coverage["never_ran"].get<Words>(),
              IsSupersetOf({place_of("spill"), place_of("virtual"), place_of("wrapped")}));
  EXPECT_EQ(coverage["lines"], coverage["ran"].get<std::size_t>() + coverage["never_ran"].size());
  EXPECT_EQ(coverage["raced"], coverage["ran"]);
  EXPECT_LE(coverage["last_gain"], ran.json()["seconds"]);
  EXPECT_THAT(box_.read("c.info"), AllOf(counts("insert", 1), counts("erase", 1),
                                         counts("spill", 0), lacks("constructor"), lacks("lock"),
                                         lacks("wrapper"), Not(HasSubstr("include/"))));
  EXPECT_EQ(box_.run_program({"genhtml", "-o", "html", "c.info"}).status, 0);
}

TEST_F(Covered, ClangsCodeIsReadToo) {
  box_.environment.emplace_back("CXX=clang++");
  const Ran ran =
      run("nodes", {"--coverage", "c.info"}, source_file("harness/testing/covered.cpp"));
  ASSERT_EQ(ran.status, 0) << ran.err;
  EXPECT_THAT(box_.read("c.info"),
              AllOf(counts("lock", 1), lacks("spill"), Not(HasSubstr("include/"))));
}

TEST_F(Covered, UseAfterFreeIsClaimedOnlyIfABlockWasFreed) {
  EXPECT_THAT(run("flags").out, Not(HasSubstr("after free")));
  EXPECT_EQ(run("flags", {"--json"}).json()["coverage"]["freed"], 0);
  EXPECT_THAT(run("nodes").out, HasSubstr("after free"));
  EXPECT_GT(run("nodes", {"--json"}).json()["coverage"]["freed"], 0);
}

TEST_F(Covered, SynchronisationThatWasNeverRacedIsUnknownUnderStrict) {
  const Ran ran = run("lone-growth", {"--json"});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.json()["coverage"]["never_raced"].get<Words>(), Contains(place_of("grow")));
  const Ran strict = run("lone-growth", {"--json", "--strict"});
  EXPECT_EQ(strict.status, 3);
  EXPECT_THAT(strict.json().value("message", ""), HasSubstr(place_of("grow")));
  EXPECT_EQ(run("lone-growth", {"--strict", "--threads", "1"}).status, 0);
}

TEST_F(Covered, ACounterThatRoseOnlyOnOneThreadIsANote) {
  box_.write("s.json", R"({"setup":[["insert",2]],"threads":[[["insert",3]],[["insert",4]]]})");
  const nlohmann::json result =
      run("lone-growth", {"--json", "--strict", "--set", "count=1", "--scenario", "s.json"}).json();
  EXPECT_GT(result["counters"]["growths"], 0);
  EXPECT_THAT(result["notes"].get<Words>(),
              Contains(::testing::EndsWith("on one thread: growths")));
  EXPECT_THAT(result.value("message", ""), HasSubstr("not tested concurrently"));
}

TEST_F(Covered, WhereItCannotBeMeasuredNothingIsClaimed) {
  const Ran native = run("flags", {"--json", "--scheduler", "native", "--coverage", "c.info"});
  EXPECT_FALSE(native.json().contains("coverage"));
  EXPECT_THAT(native.json().value("why_no_coverage", ""), HasSubstr("controlled scheduler"));
  EXPECT_THAT(native.err, HasSubstr("c.info is empty"));
  EXPECT_THAT(box_.read("c.info"), IsEmpty());

  std::filesystem::copy(test_plugin("covered"), box_.path("bare.so"));
  for (const auto& [options, reason] :
       {std::pair(Words{"--strip-debug"}, "no debug information"),
        std::pair(Words{"--strip-all", "--keep-section=.debug_*"}, "symbol table")}) {
    const Words copy{"objcopy", test_plugin("covered.hooked"), "bare.hooked.so"};
    ASSERT_EQ(box_.run_program(copy + options).status, 0);
    const Ran bare = run("flags", {"--json"}, "bare.so");
    EXPECT_EQ(bare.status, 0);
    EXPECT_THAT(bare.json().value("why_no_coverage", ""), HasSubstr(reason));
  }
}

TEST_F(Covered, ACampaignsReportsMergeItsJobs) {
  const nlohmann::json campaign{{"structures", Words{"covered/flags", "covered/nodes"}},
                                {"plugins", test_plugin("covered")},
                                {"schedulers", "pct"},
                                {"threads", {2, 1}},
                                {"rounds", 300},
                                {"coverage", "own.info"}};
  box_.write("c.json", campaign.dump());
  ASSERT_EQ(box_.run({"campaign", "c.json"}).status, 0);
  ASSERT_EQ(box_.run({"report", "hindsight-out", "--html", "r.html", "--junit", "r.xml",
                      "--coverage", "r.info"})
                .status,
            0);
  EXPECT_THAT(box_.read("r.info"),
              AllOf(counts("insert", 1), counts("lock", 1), counts("spill", 0)));
  EXPECT_EQ(box_.read("own.info"), box_.read("r.info"));
  EXPECT_THAT(box_.read("r.xml"), AllOf(HasSubstr(place_of("spill")), HasSubstr("never raced")));
  EXPECT_THAT(box_.read("r.html"),
              AllOf(HasSubstr(place_of("spill")), Not(HasSubstr("Never raced"))));
}

}  // namespace
}  // namespace hindsight::testing
