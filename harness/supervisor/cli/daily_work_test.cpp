// --scenario, --junit and --keep-going.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class DailyWork : public ::testing::Test {
 protected:
  Ran run(const Words& words, const char* rounds = "3000") {
    return box_.run(Words{"run", "--scheduler", "random", "--seed", "1", "--jobs", "1", "--rounds",
                          rounds, "--json"} +
                    words);
  }

  static constexpr const char* racy = "mutant/baseline-check-then-act";
  static constexpr const char* two_inserts =
      "\xEF\xBB\xBF// Both must not succeed.\r\n{\"threads\": [[[\"insert\", 5]], [[\"insert\", "
      "5]]]}";
  Sandbox box_;
};

TEST_F(DailyWork, AScenarioWrittenByHandPinsABug) {
  box_.write("race.json", two_inserts);
  box_.write("apart.json",
             R"({"setup": [["insert", 2]], "threads": [[["insert", 3]], [["erase", 2]]]})");
  EXPECT_EQ(run({racy, "--scenario", "apart.json"}).status, 0);
  EXPECT_EQ(run({racy, "--scenario", "apart.json", "--scenario", "race.json"}).status, 1);
  const Ran mended =
      run({"baseline/locked-set", "--scenario", "race.json", "--races", "--weak-memory"}, "100");
  EXPECT_EQ(mended.status, 0) << mended.out;
  EXPECT_EQ(mended.json()["operations"], 100 * 3);
}

TEST_F(DailyWork, AFailureFileIsAScenarioWithItsSettings) {
  const std::string file =
      run({"mutant/link-ignored-link", "--set", "capacity=3"}, "50000").json()["failure"]["file"];
  const Ran again = run({"mutant/link-ignored-link", "--scenario", file}, "50000");
  EXPECT_EQ(again.status, 1);
  EXPECT_THAT(again.out, HasSubstr("--set capacity=3"));
  EXPECT_EQ(run({"link/btree", "--scenario", file}, "300").status, 0);
}

TEST_F(DailyWork, ABadScenarioIsAnErrorThatNamesItsFile) {
  for (const auto& [text, message] :
       {std::pair(R"({"threads": [[["push", 5]]]})", "not a call on a set"),
        std::pair(R"({"threads": [], "closeing": []})", "did you mean 'closing'?"),
        std::pair(R"({"threads": [[)", "s.json: "), std::pair(R"({"threads": []})", "has no calls"),
        std::pair("", "has no calls")}) {
    box_.write("s.json", text);
    const Ran ran = run({racy, "--scenario", "s.json"});
    EXPECT_EQ(ran.status, 2) << text;
    EXPECT_THAT(ran.err, AllOf(HasSubstr("s.json"), HasSubstr(message)));
  }
  EXPECT_THAT(run({racy, "--scenario", "absent.json"}).err, HasSubstr("cannot open it"));
  EXPECT_THAT(run({racy, "--scenario", "s.json", "--threads", "2"}).err,
              HasSubstr("does not go with"));
}

TEST_F(DailyWork, ACampaignHasAJobForEachScenarioAndRunsOneAgainOnceItIsEdited) {
  box_.write("tests/race.json", two_inserts);
  box_.write("tests/other.json", R"({"threads": [[["insert", 3]], [["insert", 4]]]})");
  box_.write(
      "tests/all.json",
      R"({"structures": "mutant/baseline-check-then-act", "scenarios": ["race.json", "other.json"],
                                   "schedulers": "pct", "rounds": 500, "junit": "all.xml"})");
  EXPECT_EQ(box_.run({"campaign", "tests/all.json"}).status, 1);
  EXPECT_THAT(box_.read("tests/all.xml"),
              AllOf(HasSubstr(R"(tests="2" failures="1")"), HasSubstr("scenario=race.json")));
  box_.write("tests/race.json", R"({"threads": [[["insert", 3]], [["insert", 5]]]})");
  EXPECT_EQ(box_.run({"campaign", "tests/all.json"}).status, 0);
}

TEST_F(DailyWork, RunReplayAndCheckWriteJunit) {
  const std::string file =
      run({racy, "baseline/locked-set", "nonesuch", "--junit", "run.xml"}, "500")
          .json_lines()
          .at(1)["failure"]["file"];
  EXPECT_THAT(box_.read("run.xml"), AllOf(HasSubstr(R"(tests="3" failures="1" errors="1")"),
                                          HasSubstr("replay " + file), HasSubstr("<system-out>")));
  box_.run({"replay", file, "--junit", "replay.xml"});
  EXPECT_THAT(box_.read("replay.xml"), HasSubstr(R"(<failure type="violation")"));
  box_.write("<empty>", "");
  box_.run({"check", file, "<empty>", "--junit", "check.xml"});
  EXPECT_THAT(box_.read("check.xml"),
              AllOf(HasSubstr(R"(tests="2" failures="1" errors="1")"),
                    HasSubstr(R"( name="&lt;empty>")"), HasSubstr("nothing was checked")));
  EXPECT_THAT(box_.run({"check", file, "--junit", file}).err, HasSubstr("would overwrite"));
}

TEST_F(DailyWork, KeepingGoingFindsEachOfThreeFaultsOnce) {
  box_.write("three.cpp", R"(#include <hindsight/adapter.hpp>
    #include <atomic>
    #include <cassert>
    struct Three {
      static constexpr hindsight::Limits limits{.max_keys = 1};
      std::atomic<bool> present = false;
      std::atomic<int> readers = 0;
      bool insert(long) {
        if (present) return false;
        present = true;
        return true;
      }
      bool erase(long) {
        if (!present) return false;
        present = false;
        return true;
      }
      bool contains(long) {
        assert(++readers < 3);
        --readers;
        return present;
      }
    };
    HINDSIGHT_SET(Three, "three");)");
  const nlohmann::json result = run({"three.cpp", "--keep-going"}, "2000").json();
  EXPECT_EQ(result["rounds"], 2000);
  std::vector<std::string> kinds;
  for (const nlohmann::json& failure : result.at("failures")) kinds.push_back(failure["kind"]);
  EXPECT_THAT(kinds, ::testing::UnorderedElementsAre("violation", "violation", "crash")) << result;
  EXPECT_EQ(result["failure"]["file"], result["failures"][0]["file"]);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(box_.path("hindsight-out")), {}),
            2 * 3);
}

}  // namespace
}  // namespace hindsight::testing
