// Drives the built-in structures through the real program. Each run has a fixed seed, one core and
// a controlled scheduler, so it does the same thing every time.
#include <gmock/gmock.h>

#include <algorithm>
#include <set>
#include <string>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

const Words repeatable{"--seed", "1", "--jobs", "1", "--shrink-time", "0", "--json"};
/// Brings the rare paths of a full-size structure within a small round.
const Words tiny{"--set", "tiny=1"};
/// For those that an address dependency protects on every machine.
const Words weak_memory{"--weak-memory"};

std::string plugin_here(const std::string& name) {
  return STRUCTURES_TEST_PLUGINS "/" + name + ".so";
}

Words correct_structures() {
  Words names{"baseline/locked-map",
              "baseline/locked-set",
              "baseline/ordered-map",
              "bwtree/delta-chain",
              "coupling/bst",
              "coupling/list",
              "deque/chase-lev",
              "full-size/btree",
              "full-size/epoch-hash",
              "full-size/open-hash",
              "full-size/striped-hash",
              "give-up/bst",
              "give-up/btree",
              "give-up/hash",
              "jellyfish/lazy",
              "link/btree",
              "link/hash",
              "lsm/dag",
              "lsm/differential-file",
              "lsm/list",
              "lsm/lock-free",
              "lsm/tree",
              "queue/blocking",
              "queue/locked-heap",
              "queue/michael-scott",
              "queue/ring",
              "skiplist/harris",
              "skiplist/herlihy-shavit",
              "skiplist/michael",
              "stack/treiber",
              "two-node/array",
              "weak/bwtree",
              "weak/harris",
              "weak/hazard-map",
              "weak/lsm",
              "weak/seqlock-map",
              "weak/skiplist"};
  for (const std::string traversal : {"skiplist/eager", "skiplist/lazy"}) {
    for (const char* rest :
         {"-tagged-ordered", "-tagged-shuffled", "-boxed-ordered", "-boxed-shuffled"}) {
      names.push_back(traversal + rest);
    }
  }
  return names;
}

struct Mutant {
  std::string name;
  std::string finding = "violation";
  Words options{};

  friend std::ostream& operator<<(std::ostream& out, const Mutant& mutant) {
    return out << mutant.name;
  }
};

const std::vector<Mutant> mutants{
    {"baseline-check-then-act"},
    {"baseline-late-count"},
    {"baseline-look-then-insert"},
    {"baseline-peek-then-take"},
    {"bwtree-blind-consolidation"},
    {"coupling-early-release"},
    {"coupling-lock-order", "deadlock"},
    {"coupling-scan-stops-early"},
    {"coupling-unlocked-rotation"},
    {"deque-unraced-last"},
    {"full-size-early-purge", "violation", tiny},
    {"full-size-inner-split", "violation", tiny},
    {"full-size-piecemeal-shrink", "violation", tiny},
    {"full-size-stale-batch-stamp", "use-after-free", tiny},
    {"give-up-late-range"},
    {"give-up-no-range-check"},
    {"give-up-stale-prune"},
    {"jellyfish-single-validation"},
    {"jellyfish-test-then-set"},
    {"jellyfish-unlocked-compare"},
    {"link-dropped-link"},
    {"link-early-publish"},
    {"link-ignored-link"},
    {"link-late-link"},
    {"link-scan-stale-range"},
    {"lsm-dropped-tombstone"},
    {"lsm-early-empty"},
    {"lsm-forgotten-snapshot"},
    {"lsm-older-copy"},
    {"lsm-piecemeal-batch"},
    {"lsm-scan-upwards"},
    {"lsm-single-retry"},
    {"lsm-torn-scan"},
    {"lsm-two-paths"},
    {"queue-blind-append"},
    {"queue-heap-early-unlock"},
    {"queue-late-read"},
    {"queue-lost-wake-up", "deadlock"},
    {"queue-ring-early-vacating"},
    {"skiplist-exchange-and-undo"},
    {"skiplist-relaxed-publish", "data-race", {"--races"}},
    {"skiplist-reread-bound"},
    {"skiplist-shared-mark"},
    {"skiplist-stale-retry", "hang"},
    {"skiplist-unmarked-unlink"},
    {"skiplist-use-after-free", "use-after-free"},
    {"stack-aba"},
    {"two-node-torn-cache"},
    {"weak-bwtree-relaxed-read", "crash", weak_memory},
    {"weak-deque-no-fence", "violation"},
    {"weak-harris-relaxed-link", "crash"},
    {"weak-hazard-no-reader-fence", "use-after-free"},
    {"weak-hazard-no-scan-fence", "use-after-free"},
    {"weak-ring-relaxed-turn", "violation"},
    {"weak-seqlock-no-acquire-fence", "violation"},
    {"weak-seqlock-no-release-fence", "violation"},
    {"weak-seqlock-relaxed-unlock", "violation"},
    {"weak-seqlock-relaxed-version", "violation"},
    {"weak-skiplist-relaxed-follow", "crash", weak_memory},
};

Words listed(const std::string& glob) {
  Words names;
  for (const nlohmann::json& line : Sandbox().run({"list", glob, "--json"}).json_lines()) {
    names.push_back(line.at("structure"));
    EXPECT_NE(line.at("description"), "") << names.back();
  }
  return names;
}

TEST(Catalog, ListsTheStructuresThatAreTestedHereAndNoOthers) {
  EXPECT_THAT(listed("*"), ::testing::UnorderedElementsAreArray(correct_structures()));
  Words names;
  for (const Mutant& mutant : mutants) names.push_back("mutant/" + mutant.name);
  EXPECT_THAT(listed("mutant/*"), ::testing::UnorderedElementsAreArray(names));
}

void expect_pass_with_every_counter_used(const Words& target) {
  const Ran ran = Sandbox().run(Words{"run", "--scheduler", "random", "--rounds", "1000"} +
                                repeatable + target);
  ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
  const nlohmann::json result = ran.json();
  for (const auto& counter : result.at("counters").items())
    EXPECT_GT(counter.value(), 0) << counter.key();
}

class Correct : public ::testing::TestWithParam<std::string> {};

TEST_P(Correct, PassesWithNoRaceAndEveryCounterUsed) {
  const Words size = GetParam().starts_with("full-size/") ? tiny : Words{};
  expect_pass_with_every_counter_used(Words{GetParam(), "--races"} + size);
}

TEST_P(Correct, PassesUnderWeakMemory) {
  const Words size = GetParam().starts_with("full-size/") ? tiny : Words{};
  const Ran ran = Sandbox().run(Words{"run", GetParam(), "--weak-memory", "--races", "--scheduler",
                                      "random", "--rounds", "1000"} +
                                repeatable + size);
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
}

TEST_P(Correct, PassesAsLockFreeExactlyIfItIs) {
  const bool lock_free = GetParam().starts_with("skiplist/") || GetParam() == "lsm/lock-free" ||
                         GetParam() == "bwtree/delta-chain" || GetParam() == "deque/chase-lev" ||
                         GetParam() == "queue/michael-scott" || GetParam() == "stack/treiber" ||
                         // No call of the ring waits for another, though its answers are then weak.
                         GetParam() == "queue/ring" ||
                         (GetParam().starts_with("weak/") && GetParam() != "weak/seqlock-map");
  const Ran ran = Sandbox().run(
      Words{"run", GetParam(), "--lock-free", "--scheduler", "random", "--rounds", "1000"} +
      repeatable);
  ASSERT_EQ(ran.status, lock_free ? 0 : 1) << ran.out << ran.err;
  if (!lock_free) {
    EXPECT_EQ(ran.json()["failure"]["kind"], "blocked");
  }
}

INSTANTIATE_TEST_SUITE_P(Catalog, Correct, ::testing::ValuesIn(correct_structures()));

TEST(Catalog, TheExampleOfANewNodeTypePasses) {
  expect_pass_with_every_counter_used({plugin_here("chunk_list")});
}

class Faulty : public ::testing::TestWithParam<Mutant> {};

TEST_P(Faulty, IsCaught) {
  const Ran ran = Sandbox().run(
      Words{"run", "mutant/" + GetParam().name, "--scheduler", "random", "--rounds", "50000"} +
      repeatable + GetParam().options);
  ASSERT_EQ(ran.status, 1) << ran.out << ran.err;
  EXPECT_EQ(ran.json()["failure"]["kind"], GetParam().finding);
}

INSTANTIATE_TEST_SUITE_P(Catalog, Faulty, ::testing::ValuesIn(mutants));

TEST(Catalog, TheMemoryMutantsShrinkAndReplayExactly) {
  const Sandbox box;
  for (const Words& target : {Words{"mutant/skiplist-use-after-free"},
                              Words{"mutant/skiplist-relaxed-publish", "--races"}}) {
    const nlohmann::json found =
        box.run(Words{"run", "--scheduler", "pct", "--rounds", "50000", "--seed", "1", "--jobs",
                      "1", "--shrink-time", "5m", "--json"} +
                target)
            .json();
    EXPECT_LE(found.at("failure").at("operations"), 3) << found;
    const nlohmann::json again = box.run({"replay", found["failure"]["file"], "--json"}).json();
    EXPECT_EQ(again["message"], found["message"]);
    EXPECT_EQ(again["rounds"], 1);
  }
}

TEST(Catalog, ARaceIsShownWithTheMemoryOrdersThatFailedToPreventIt) {
  const Ran ran = Sandbox().run(Words{"run", "mutant/skiplist-relaxed-publish", "--races",
                                      "--scheduler", "random", "--rounds", "50000"} +
                                repeatable);
  EXPECT_THAT(
      ran.json()["message"],
      ::testing::ContainsRegex(
          "seq_cst load at nodes.hpp:[0-9]+ saw thread [0-9]+'s relaxed cas at mutants.cpp"));
}

TEST(Catalog, ACapacityThatCannotWorkIsRefusedWithTheRange) {
  const Sandbox box;
  const auto expect_refusal = [&](const char* structure, const char* setting, const char* range) {
    const Ran ran = box.run({"run", structure, "--set", setting, "--rounds", "1"});
    EXPECT_EQ(ran.status, 2) << structure;
    EXPECT_THAT(ran.err, HasSubstr(range)) << structure;
  };
  for (const char* tree : {"link/btree", "give-up/btree", "bwtree/delta-chain"}) {
    expect_refusal(tree, "capacity=1", "from 2 to 1024");
  }
  for (const char* other : {"link/hash", "lsm/list", "lsm/lock-free"}) {
    expect_refusal(other, "capacity=0", "from 1 to 1024");
  }
  expect_refusal("jellyfish/lazy", "levels=9", "from 1 to 8");
}

/// Figure 6.1 of "Formal Specification and Verification of the Lazy JellyFish Skip List", with 100
/// added to its values and timestamps. Only the calls matter, not their times.
constexpr const char* jellyfish_client = R"({"hindsight":1,"model":"versioned-map"}
{"thread":0,"op":"put","key":10,"value":101,"version":100,"call":1,"return":2}
{"thread":0,"op":"put","key":20,"value":102,"version":101,"call":3,"return":4}
{"thread":0,"op":"put","key":10,"value":103,"version":102,"call":5,"return":6}
{"thread":1,"op":"put","key":20,"value":105,"version":100,"call":1,"return":2}
{"thread":1,"op":"put","key":10,"value":102,"version":101,"call":3,"return":4}
{"thread":1,"op":"put","key":10,"value":106,"version":102,"call":5,"return":6}
)";

/// The thesis covers all schedules. They are too many to run, so this covers those with few
/// preemptions.
TEST(JellyFishClient, KeyTenEndsAsThreeOrSixAndKeyTwentyAsTwo) {
  const Sandbox box;
  box.write("client.jsonl", jellyfish_client);
  const Ran ran =
      box.run({"replay", "client.jsonl", plugin_here("jellyfish_outcomes"), "--scheduler",
               "exhaustive", "--preemptions", "3", "--rounds", "1000000", "--json"});
  ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
  const nlohmann::json result = ran.json();
  EXPECT_LT(result.at("rounds"), 1'000'000) << "the search did not finish";
  std::set<std::string> outcomes;
  for (const auto& counter : result.at("counters").items()) {
    if (counter.key().find(" and ") != std::string::npos) outcomes.insert(counter.key());
  }
  EXPECT_EQ(outcomes, (std::set<std::string>{"3 and 2", "6 and 2"}));
}

}  // namespace
}  // namespace hindsight::testing
