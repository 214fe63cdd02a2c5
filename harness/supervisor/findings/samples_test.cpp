// Files that each format version stored. They are never to be edited, and must always open whole.
#include <gmock/gmock.h>

#include <algorithm>

#include "checkers/testing/read_text.hpp"
#include "harness/supervisor/findings/round_file.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

/// The order of the source files means nothing.
std::vector<nlohmann::json> comparable(const std::string& text) {
  std::vector<nlohmann::json> lines = Ran{.out = text}.json_lines();
  nlohmann::json& sources = lines.at(0)["sources"];
  std::sort(sources.begin(), sources.end());
  return lines;
}

class StoredSamples : public ::testing::Test {
 protected:
  static std::string sample(const std::string& name, int version = 1) {
    return source_file("harness/testing/samples/" + name + "-v" + std::to_string(version) +
                       ".jsonl");
  }

  Sandbox box_;
};

TEST_F(StoredSamples, LoseNothingBetweenReadingAndWriting) {
  for (const char* name : {"blocked", "failure", "pass", "plugin-crash", "race", "stale-read",
                           "traced-failure", "witness"}) {
    const std::string text = read_file(sample(name)).value();
    const std::string written = round_text(to_saved_round(read_text(text), name));
    EXPECT_EQ(comparable(written), comparable(text)) << name;
  }
}

TEST_F(StoredSamples, KeepTheirVerdictsAndTheirReports) {
  const std::vector<std::tuple<std::string, int, int, Words>> expectations{
      {"blocked", 0, 1, {"not lock-free", "suspended"}},
      {"failure", 1, 1, {"not linearizable"}},
      {"pass", 0, 0, {"versioned-map, 10 operations"}},
      {"plugin-crash", 0, 1, {"SIGABRT", "my_map.cpp:15", "out of swaps"}},
      {"race", 0, 1, {"data race", "The seq_cst load by thread"}},
      {"stale-read", 0, 1, {"use after free", "was stale: it missed", "instance.current_"}},
      {"traced-failure", 1, 1, {"mutants.cpp:29", "fetch_or(mark)"}},
      {"witness", 1, 1, {"holds 1", "never returned"}},
  };
  for (const auto& [name, checked, reported, phrases] : expectations) {
    EXPECT_EQ(box_.run({"check", sample(name)}).status, checked) << name;
    const Ran report = box_.run({"report", sample(name)});
    EXPECT_EQ(report.status, reported) << name;
    for (const std::string& phrase : phrases) EXPECT_THAT(report.out, HasSubstr(phrase));
  }
}

TEST_F(StoredSamples, FailByTheirStoredSchedules) {
  for (const auto& [name, kind] : {std::pair{"blocked", "blocked"},
                                   {"race", "data-race"},
                                   {"stale-read", "use-after-free"},
                                   {"traced-failure", "violation"}}) {
    const auto result =
        box_.run({"replay", sample(name), "--time", "60s", "--shrink-time", "0", "--json"}).json();
    EXPECT_EQ(result["failure"]["kind"], kind);
    EXPECT_EQ(result["rounds"], 1) << result;
    // The last one reused memory, and fails without that too.
    EXPECT_THAT(result.dump(), ::testing::Not(HasSubstr("ABA")));
  }
}

TEST_F(StoredSamples, OfVersionTwoOpenWholeAndReplay) {
  for (const auto& [name, phrase] :
       {std::pair{"scan", "scan("}, {"queue", "out of order"}, {"object", "get("}}) {
    const std::string text = read_file(sample(name, 2)).value();
    EXPECT_EQ(comparable(round_text(to_saved_round(read_text(text), name))), comparable(text));
    const Ran report = box_.run({"report", sample(name, 2)});
    EXPECT_EQ(report.status, 1) << name;
    EXPECT_THAT(report.out, HasSubstr(phrase));
  }
  for (const char* name : {"scan", "queue"}) {
    const auto result =
        box_.run({"replay", sample(name, 2), "--shrink-time", "0", "--json"}).json();
    EXPECT_EQ(result["failure"]["kind"], "violation");
    EXPECT_EQ(result["rounds"], 1) << result;
  }
}

TEST_F(StoredSamples, OfVersionThreeOpenWholeAndReplay) {
  for (const auto& [name, phrase] :
       {std::pair{"batch", "write_batch(["}, {"snapshot", "s1.get("}}) {
    const std::string text = read_file(sample(name, 3)).value();
    EXPECT_EQ(comparable(round_text(to_saved_round(read_text(text), name))), comparable(text));
    EXPECT_THAT(box_.run({"report", sample(name, 3)}).out, HasSubstr(phrase));
    const auto result =
        box_.run({"replay", sample(name, 3), "--shrink-time", "0", "--json"}).json();
    EXPECT_EQ(result["failure"]["kind"], "violation");
    EXPECT_EQ(result["rounds"], 1) << result;
  }
}

TEST_F(StoredSamples, OneFromRealThreadsStillReplays) {
  EXPECT_EQ(box_.run({"replay", sample("failure"), test_plugin("faulty"), "faulty/wide-race",
                      "--time", "60s"})
                .status,
            1);
  // It names a built-in structure, which needs no trust.
  const auto result = box_.run({"replay", sample("failure"), "--rounds", "10", "--json"}).json();
  EXPECT_EQ(result["structure"], "mutant/baseline-check-then-act");
  EXPECT_NE(result["verdict"], "error");
}

TEST_F(StoredSamples, OneFromAPlugInStillNamesItAndItsFlags) {
  const Ran ran = box_.run({"replay", sample("plugin-crash")});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err, AllOf(HasSubstr("/src/project/my_map.cpp"), HasSubstr("-DLAST_WORDS=")));
}

}  // namespace
}  // namespace hindsight::testing
