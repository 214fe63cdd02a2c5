// Drives the adapters for other libraries through the real program.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const Words sound_adapters{"ck-ht-no-insert",
                           "leveldb",
                           "libcds-ellen-tree",
                           "libcds-feldman-hash",
                           "libcds-michael-list",
                           "libcds-skip-list",
                           "liburcu-hash",
                           "tbb-hash-map",
                           "tbb-set",
                           "tbb-unordered-map",
                           "xenium-epoch-list",
                           "xenium-hazard-list",
                           "xenium-vyukov"};

struct KnownFinding {
  std::string adapter;
  std::string kind;

  friend std::ostream& operator<<(std::ostream& out, const KnownFinding& finding) {
    return out << finding.adapter;
  }
};

/// results/libraries.md has the causes.
const std::vector<KnownFinding> known_findings{{"ck-ht", "violation"}, {"libcuckoo", "crash"}};

Words run_adapter(const std::string& adapter, const std::string& scheduler, int rounds) {
  return {"run",           "library/" + adapter,
          "--scheduler",   scheduler,
          "--rounds",      std::to_string(rounds),
          "--seed",        "1",
          "--jobs",        "1",
          "--shrink-time", "0",
          "--json"};
}

Words names_in(const Ran& listing) {
  Words names;
  for (const nlohmann::json& line : listing.json_lines()) names.push_back(line.at("structure"));
  return names;
}

TEST(Libraries, AreListedOnlyWhenAskedFor) {
  Words names;
  for (const std::string& adapter : sound_adapters) names.push_back("library/" + adapter);
  for (const KnownFinding& finding : known_findings) names.push_back("library/" + finding.adapter);
  const Sandbox box;
  EXPECT_THAT(names_in(box.run({"list", "library/*", "--json"})),
              ::testing::UnorderedElementsAreArray(names));
  EXPECT_THAT(names_in(box.run({"list", "--json"})), ::testing::IsSupersetOf(names));
  EXPECT_THAT(box.run({"list", "*"}).out, Not(HasSubstr("library/")));
}

TEST(Libraries, OneThatDoesNotLoadSpoilsNothingElseAndIsNotLoadedUnasked) {
  Sandbox box;
  box.write("broken/libleveldb.so.1d", "");
  box.write("broken/libleveldb.so.1", "");
  box.environment.push_back("LD_LIBRARY_PATH=" + box.path("broken").string());

  const Ran listing = box.run({"list"});
  EXPECT_EQ(listing.status, 0);
  EXPECT_THAT(listing.out, HasSubstr("library/tbb-set"));
  EXPECT_THAT(listing.err, HasSubstr("libleveldb.so"));
  EXPECT_EQ(box.run(run_adapter("tbb-set", "pct", 50)).status, 0);
  EXPECT_EQ(box.run(run_adapter("leveldb", "pct", 50)).status, 2);

  const Ran other = box.run({"run", "baseline/locked-set", "--threads", "1", "--rounds", "1"});
  EXPECT_EQ(other.status, 0);
  EXPECT_EQ(other.err, "");
}

class SoundAdapter : public ::testing::TestWithParam<std::string> {};

TEST_P(SoundAdapter, PassesUnderEverySchedulerAndStaysUnderControl) {
  const Sandbox box;
  for (const std::string scheduler : {"random", "pct", "exhaustive", "jitter", "native"}) {
    const bool real_threads = scheduler == "jitter" || scheduler == "native";
    const Ran ran = box.run(run_adapter(GetParam(), scheduler, real_threads ? 10 : 150) +
                            (real_threads ? Words{"--threads", "3", "--ops", "100"} : Words{}));
    // Real threads need not overlap on a busy machine, and the verdict is then unknown.
    const nlohmann::json result = ran.json();
    EXPECT_EQ(ran.status, real_threads && result["overlapped"] == 0 ? 3 : 0) << ran.out;
    EXPECT_FALSE(result.contains("notes")) << ran.out;
    for (const auto& counter : result.at("counters").items()) {
      if (scheduler == "random") EXPECT_GT(counter.value(), 0) << counter.key();
    }
  }
}

TEST_P(SoundAdapter, RepeatsASeedInAnotherProcessAndOnTheOtherVehicle) {
  const Sandbox fibers;
  Sandbox threads;
  threads.environment.emplace_back("HINDSIGHT_VEHICLE=threads");
  const Words command = run_adapter(GetParam(), "pct", 30) +
                        Words{"--threads", "3", "--ops", "6", "--save-history", "h"};
  EXPECT_EQ(fibers.run(command).json()["overlapped"], threads.run(command).json()["overlapped"]);
  EXPECT_THAT(fibers.read("h"), HasSubstr(R"("turns":[[)"));
  EXPECT_EQ(fibers.read("h"), threads.read("h"));
}

INSTANTIATE_TEST_SUITE_P(Libraries, SoundAdapter, ::testing::ValuesIn(sound_adapters));

class FaultyAdapter : public ::testing::TestWithParam<KnownFinding> {};

TEST_P(FaultyAdapter, GivesItsFindingWhichComesBackInOneRound) {
  const Sandbox box;
  const Ran ran = box.run(run_adapter(GetParam().adapter, "pct", 500'000));
  ASSERT_EQ(ran.status, 1) << ran.out << ran.err;
  const nlohmann::json failure = ran.json()["failure"];
  EXPECT_EQ(failure["kind"], GetParam().kind);
  const auto again = box.run({"replay", failure["file"], "--json", "--shrink-time", "0"}).json();
  EXPECT_EQ(again["verdict"], "fail");
  EXPECT_EQ(again["rounds"], 1);
  EXPECT_FALSE(again.contains("notes"));
}

INSTANTIATE_TEST_SUITE_P(Libraries, FaultyAdapter, ::testing::ValuesIn(known_findings));

}  // namespace
}  // namespace hindsight::testing
