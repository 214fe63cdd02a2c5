// Failures of weak memory, and the advice on them, through the real program.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Advice : public ::testing::Test {
 protected:
  Ran find_weak_failure(const Words& arguments) {
    return box_.run(Words{"run", "--scheduler", "random", "--seed", "1", "--jobs", "1", "--rounds",
                          "50000", "--shrink-time", "4m"} +
                    arguments);
  }

  static nlohmann::json change(const std::string& place, const char* to) {
    return {{"at", place}, {"from", "relaxed"}, {"to", to}};
  }

  Sandbox box_;
};

TEST_F(Advice, NamesTheMissingFenceAndTheFailureReplaysExactly) {
  const nlohmann::json found =
      find_weak_failure({"mutant/weak-hazard-no-reader-fence", "--weak-memory", "--json"}).json();
  const std::string fence = place_of("structures/weak/hazard_map.hpp", "after_announcing");
  EXPECT_EQ(found["failure"]["advice"], nlohmann::json::array({change(fence, "seq_cst")}));

  const std::string file = found["failure"]["file"];
  const nlohmann::json again = box_.run({"replay", file, "--shrink-time", "0", "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
  EXPECT_THAT(box_.run({"report", file}).out,
              AllOf(HasSubstr("(acquire, stale)  <=="), HasSubstr("was stale: it missed thread")));
}

TEST_F(Advice, NamesTheOrderBehindADataRace) {
  const nlohmann::json found =
      find_weak_failure({"mutant/skiplist-relaxed-publish", "--races", "--json"}).json();
  const std::string link = place_of("structures/skiplist/mutants.cpp",
                                    "compare_exchange_strong(word, unmarked(desired),\n");
  EXPECT_EQ(found["failure"]["advice"], nlohmann::json::array({change(link, "release")}));
}

TEST_F(Advice, IsNotGivenForAFailureThatNeedsNoStaleRead) {
  EXPECT_THAT(find_weak_failure({"mutant/skiplist-shared-mark", "--weak-memory"}).out,
              AllOf(HasSubstr("Any machine can show this"), Not(HasSubstr("Advice"))));
}

TEST_F(Advice, ComesOfAFailureOnRealThreadsThatOnlyWeakMemoryBringsBack) {
  box_.write("h.jsonl", R"({"hindsight":1,"model":"set"}
{"thread":0,"op":"insert","key":2,"call":0}
{"thread":1,"op":"contains","key":2,"call":0}
)");
  const nlohmann::json found =
      box_.run({"replay", "h.jsonl", test_plugin("named"), "relaxed-message", "--scheduler",
                "native", "--shrink-time", "4m", "--json"})
          .json();
  EXPECT_EQ(found["failure"]["machines"], Words{"armv8"});
  const std::string source = "harness/testing/named.cpp";
  EXPECT_EQ(found["failure"]["advice"],
            nlohmann::json::array({change(place_of(source, "// publishes"), "release"),
                                   change(place_of(source, "// subscribes"), "acquire")}));
}

}  // namespace
}  // namespace hindsight::testing
