// Drives the adapters for other libraries through the real program.
#include <gmock/gmock.h>
#include <oneapi/tbb/version.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const Words sound_adapters{"atomic-queue-spsc",
                           "boost-queue",
                           "boost-spsc-queue",
                           "boost-stack",
                           "leveldb",
                           "libcds-ellen-tree",
                           "libcds-feldman-hash",
                           "libcds-michael-list",
                           "liburcu-hash",
                           "moodycamel-queue",
                           "readerwriterqueue",
                           "tbb-bounded-queue",
                           "tbb-hash-map",
                           "tbb-priority-queue",
                           "tbb-queue",
                           "tbb-set",
                           "tbb-unordered-map",
                           "xenium-bounded-queue",
                           "xenium-epoch-list",
                           "xenium-hazard-list",
                           "xenium-michael-scott",
                           "xenium-ramalhete",
                           "xenium-vyukov",
                           "xenium-vyukov-overflow"};

// results/libraries.md has the causes of these two groups' findings.

/// Real threads might hit their races, but the few seeded schedules here do not.
const Words rarely_faulty_adapters{"ck-ht-no-insert", "libcds-skip-list"};
const Words faulty_adapters{
    "atomic-queue",        "ck-ht", "libcuckoo", "xenium-deque", "xenium-epoch-orphans",
    "xenium-iterated-list"};

bool was_left_out(const std::string& adapter) {
  const std::string library = adapter.substr(0, adapter.find('-'));
  return std::string_view(LIBRARIES_LEFT_OUT).find(" " + library) != std::string_view::npos;
}

class LibraryAdapter : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (was_left_out(GetParam())) GTEST_SKIP() << "its library is not installed";
    std::filesystem::create_directory(box_.path("tmp"));
    box_.environment.push_back("TMPDIR=" + box_.path("tmp").string());
  }

  void TearDown() override {
    if (!IsSkipped()) {
      EXPECT_TRUE(std::filesystem::is_empty(box_.path("tmp")));
    }
  }

  Sandbox box_;
};

bool is_precompiled(const std::string& adapter) {
  return adapter == "leveldb" || adapter.starts_with("liburcu") || adapter.starts_with("ck-");
}

Words run_adapter(const std::string& adapter, const std::string& scheduler, int rounds,
                  int cores = 1) {
  return Words{"run",      "library/" + adapter,   "--scheduler",   scheduler,
               "--rounds", std::to_string(rounds), "--seed",        "1",
               "--jobs",   std::to_string(cores),  "--shrink-time", "0",
               "--json"} +
         (is_precompiled(adapter) ? Words{"--allow-unhooked"} : Words{});
}

Words names_in(const Ran& listing) {
  Words names;
  for (const nlohmann::json& line : listing.json_lines()) names.push_back(line.at("structure"));
  return names;
}

TEST(Libraries, AreListedOnlyWhenAskedFor) {
  Words names;
  for (const std::string& adapter : sound_adapters + rarely_faulty_adapters + faulty_adapters) {
    if (!was_left_out(adapter)) names.push_back("library/" + adapter);
  }
  const Sandbox box;
  EXPECT_THAT(names_in(box.run({"list", "library/*", "--json"})),
              ::testing::UnorderedElementsAreArray(names));
  EXPECT_THAT(names_in(box.run({"list", "--json"})), ::testing::IsSupersetOf(names));
  EXPECT_THAT(box.run({"list", "*"}).out, Not(HasSubstr("library/")));
  EXPECT_THAT(box.run({"run", "libary/tbb-set"}).err, HasSubstr("'library/tbb-set'"));
}

TEST(Libraries, OneThatDoesNotLoadSpoilsNothingElseAndIsNotLoadedUnasked) {
  if (was_left_out("leveldb")) GTEST_SKIP() << "LevelDB is not installed";
  Sandbox box;
  box.write("broken/libleveldb.so.1d", "");
  box.write("broken/libleveldb.so.1", "");
  box.environment.push_back("LD_LIBRARY_PATH=" + box.path("broken").string());

  const Ran listing = box.run({"list"});
  EXPECT_EQ(listing.status, 0);
  EXPECT_THAT(listing.out, HasSubstr("library/tbb-set"));
  EXPECT_THAT(listing.err, HasSubstr("libleveldb.so"));

  const Ran named = box.run(run_adapter("leveldb", "pct", 50));
  EXPECT_EQ(named.status, 2);
  EXPECT_THAT(named.err, HasSubstr("libleveldb.so"));

  for (const char* other : {"baseline/locked-set", "library/tbb-set"}) {
    const Ran ran = box.run({"run", other, "--threads", "1", "--rounds", "1"});
    EXPECT_EQ(ran.status, 0);
    EXPECT_EQ(ran.err, "");
  }
}

class UnderControl : public LibraryAdapter {};

TEST_P(UnderControl, PassesWithEveryCounterUsed) {
  for (const std::string scheduler : {"random", "pct", "exhaustive"}) {
    // ck_ht has no locks, so its operations overlap only at the adapter's own accesses.
    const int rounds = GetParam().starts_with("ck-") ? 5000 : 250;
    const Ran ran = box_.run(run_adapter(GetParam(), scheduler, rounds));
    const nlohmann::json result = ran.json();
    // An exhaustive search may spend so few rounds on schedules without a preemption.
    const bool too_short = scheduler == "exhaustive" && result.at("overlapped") == 0;
    ASSERT_EQ(ran.status, too_short ? 3 : 0) << ran.out << ran.err;
    EXPECT_EQ(notes_of_trouble(result), Words{});
    if (scheduler != "random") continue;
    for (const auto& counter : result.at("counters").items()) {
      EXPECT_GT(counter.value(), 0) << counter.key();
    }
  }
}

TEST_P(UnderControl, PassesUnaskedOnlyIfItsOwnWorkHasHooks) {
  Words command = run_adapter(GetParam(), "random", 30);
  std::erase(command, "--allow-unhooked");
  const std::string message = box_.run(command).json().value("message", "");
  EXPECT_EQ(message.find("no hook saw it read") != std::string::npos, is_precompiled(GetParam()))
      << message;
}

TEST_P(UnderControl, RepeatsASeedInAnotherProcessAndOnTheOtherVehicle) {
  const Words command = run_adapter(GetParam(), "pct", 30) +
                        Words{"--threads", "3", "--ops", "6", "--save-history", "h"};
  const nlohmann::json overlapped = box_.run(command).json().at("overlapped");
  const std::string history = box_.read("h");
  EXPECT_THAT(history, HasSubstr(R"("turns":[[)"));

  std::filesystem::remove(box_.path("h"));
  box_.environment.emplace_back("HINDSIGHT_VEHICLE=threads");
  EXPECT_EQ(box_.run(command).json().at("overlapped"), overlapped);
  EXPECT_EQ(box_.read("h"), history);
}

INSTANTIATE_TEST_SUITE_P(Libraries, UnderControl,
                         ::testing::ValuesIn(sound_adapters + rarely_faulty_adapters));

class OnRealThreads : public LibraryAdapter {};

TEST_P(OnRealThreads, FindsNothing) {
  for (const char* scheduler : {"jitter", "native"}) {
    const Ran ran = box_.run(run_adapter(GetParam(), scheduler, 10, /*cores=*/2) +
                             Words{"--threads", "3", "--ops", "100"});
    // They need not overlap on a busy machine, and the verdict is then unknown.
    EXPECT_EQ(ran.status, ran.json().at("overlapped") == 0 ? 3 : 0) << ran.out << ran.err;
    EXPECT_EQ(ran.json().at("rounds"), 10);
  }
}

INSTANTIATE_TEST_SUITE_P(Libraries, OnRealThreads, ::testing::ValuesIn(sound_adapters));

class WithAFault : public LibraryAdapter {};

TEST_P(WithAFault, GivesAFindingThatComesBackInOneRound) {
  const Ran ran = box_.run(run_adapter(GetParam(), "pct", 500'000));
  ASSERT_EQ(ran.status, 1) << ran.out << ran.err;
  const nlohmann::json failure = ran.json().at("failure");
  const auto again = box_.run({"replay", failure["file"], "--json", "--shrink-time", "0"}).json();
  EXPECT_EQ(again.at("failure").at("kind"), failure.at("kind"));
  EXPECT_EQ(again.at("rounds"), 1);
  EXPECT_EQ(notes_of_trouble(again), Words{});
}

INSTANTIATE_TEST_SUITE_P(Libraries, WithAFault, ::testing::ValuesIn(faulty_adapters));

class OnRecord : public LibraryAdapter {};

TEST_P(OnRecord, StillFailsAsItsFileSays) {
  if (GetParam() == "tbb-queue" && TBB_INTERFACE_VERSION > 12'080)
    GTEST_SKIP() << "the finding is of oneTBB 2021.8, and 2022.1 has mended it";
  const std::string file = source_file("results/libraries/" + GetParam() + ".jsonl");
  const std::string contents = read_file(file).value_or("");
  const auto header = nlohmann::json::parse(contents.substr(0, contents.find('\n')));
  const Ran ran = box_.run({"replay", file, "--scheduler", "random", "--rounds", "500000", "--jobs",
                            "1", "--shrink-time", "0", "--json"});
  ASSERT_EQ(ran.status, 1) << ran.out << ran.err;
  EXPECT_EQ(ran.json().at("failure").at("kind"), header.at("failure").at("kind"));
}

INSTANTIATE_TEST_SUITE_P(Libraries, OnRecord,
                         ::testing::ValuesIn(faulty_adapters +
                                             Words{"boost-queue", "libcds-skip-list", "tbb-queue",
                                                   "xenium-bounded-queue", "xenium-ramalhete",
                                                   "xenium-vyukov"}));

}  // namespace
}  // namespace hindsight::testing
