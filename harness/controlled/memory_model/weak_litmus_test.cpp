// Litmus tests of atomics and fences, through the real program. harness/testing/weak_litmus.cpp
// runs them. A test lists its threads' steps and its legal outcomes: `sequential` ones, `stale`
// ones that need a load of an older store, and `other` ones.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::IsEmpty;
using Outcomes = std::set<std::string>;

/// From "cas x 0 1 seq_cst acquire" to the plug-in's six characters.
std::string encode_litmus_step(const std::string& step) {
  const Words orders{"relaxed", "consume", "acquire", "release", "acq_rel", "seq_cst"};
  std::istringstream words(step);
  std::string kind;
  std::string place = "x";
  std::string expected = "0";
  std::string value = "0";
  std::string order;
  std::string failure_order = "relaxed";
  words >> kind;
  if (kind != "fence") words >> place;
  if (kind == "cas") words >> expected;
  if (kind != "fence" && kind != "load") words >> value;
  words >> order;
  if (kind == "cas") words >> failure_order;
  return fmt::format("{}{}{}{}{}{}", kind == "exchange" ? 'x' : kind.front(),
                     std::string("xyzw").find(place), expected, value,
                     std::ranges::find(orders, order) - orders.begin(),
                     std::ranges::find(orders, failure_order) - orders.begin());
}

/// The outcomes that occur, but for the test's `sequential` ones.
Outcomes weak_outcomes_of(const nlohmann::json& test, const Words& options) {
  std::string history = R"({"hindsight":1,"model":"set"})"
                        "\n";
  std::string program;
  for (std::size_t thread = 0; thread < test.at("threads").size(); ++thread) {
    history += fmt::format(R"({{"thread":{},"op":"insert","key":{},"call":0}})"
                           "\n",
                           thread, thread + 2);
    for (const std::string step : test["threads"][thread]) program += encode_litmus_step(step);
    program += '|';
  }
  std::string ignored = ",";
  for (const std::string outcome : test.at("sequential")) ignored += outcome + ",";
  const Sandbox box;
  box.write("h.jsonl", history);
  const nlohmann::json result =
      box.run(Words{"replay", "h.jsonl", test_plugin("weak_litmus"), "--set", "program=" + program,
                    "--set", "ignore=" + ignored, "--jobs", "1", "--json"} +
              options)
          .json();
  EXPECT_EQ(result["verdict"], "pass") << result << test;
  Outcomes outcomes;
  for (const auto& counter : result.at("counters").items()) outcomes.insert(counter.key());
  return outcomes;
}

struct Classic {
  const char* name;
  const char* threads;
  Outcomes sequential;
  Outcomes weak;

  friend std::ostream& operator<<(std::ostream& out, const Classic& test) {
    return out << test.name;
  }
};

class WeakClassic : public ::testing::TestWithParam<Classic> {};

TEST_P(WeakClassic, HasExactlyItsLegalOutcomesUnderEachScheduler) {
  const nlohmann::json test{{"threads", nlohmann::json::parse(GetParam().threads)},
                            {"sequential", GetParam().sequential}};
  for (const char* scheduler : {"random", "pct", "pos"}) {
    EXPECT_EQ(
        weak_outcomes_of(test, {"--weak-memory", "--scheduler", scheduler, "--rounds", "3000"}),
        GetParam().weak)
        << scheduler;
  }
  EXPECT_EQ(weak_outcomes_of(test, {"--weak-memory", "--scheduler", "exhaustive", "--preemptions",
                                    "4", "--rounds", "100000"}),
            GetParam().weak);
  EXPECT_THAT(weak_outcomes_of(test, {"--scheduler", "random", "--rounds", "500"}), IsEmpty());
}

const Outcomes buffered{"0111", "1011", "1111"};
const Outcomes passed{"0011", "0111", "1111"};

INSTANTIATE_TEST_SUITE_P(
    Litmus, WeakClassic,
    ::testing::Values(
        Classic{
            "store buffering",
            R"([["store x 1 release","load y acquire"],["store y 1 release","load x acquire"]])",
            buffered,
            {"0011"}},
        Classic{
            "store buffering, seq_cst",
            R"([["store x 1 seq_cst","load y seq_cst"],["store y 1 seq_cst","load x seq_cst"]])",
            buffered,
            {}},
        Classic{"store buffering, a fence against seq_cst",
                R"([["store x 1 relaxed","fence seq_cst","load y relaxed"],
                    ["store y 1 seq_cst","load x seq_cst"]])",
                buffered,
                {}},
        Classic{"store buffering, by a cas that fails",
                R"([["store x 1 relaxed","cas y 1 1 acquire acquire"],
                    ["store y 1 relaxed","cas x 1 1 acquire acquire"]])",
                buffered,
                {"0011"}},
        Classic{
            "message passing, no acquire",
            R"([["store x 1 relaxed","store y 1 release"],["load y relaxed","load x relaxed"]])",
            passed,
            {"1011"}},
        Classic{"message passing, fences",
                R"([["store x 1 relaxed","fence release","store y 1 relaxed"],
                    ["load y relaxed","fence acquire","load x relaxed"]])",
                passed,
                {}},
        Classic{
            "coherence",
            R"([["store x 1 relaxed","store x 2 relaxed"],["load x relaxed","load x relaxed"]])",
            {"002", "012", "022", "112", "122", "222"},
            {}},
        Classic{
            "two writes each",
            R"([["store x 1 release","store y 2 release"],["store y 1 release","store x 2 release"]])",
            {"12", "21", "22"},
            {"11"}},
        // C++20 allows "1111" too.
        Classic{
            "load buffering",
            R"([["load x relaxed","store y 1 relaxed"],["load y relaxed","store x 1 relaxed"]])",
            {"0011", "0111", "1011"},
            {}}));

struct Reached {
  std::size_t found = 0;
  std::size_t legal = 0;

  /// Takes those of `listed` out of `outcomes`.
  void add(const nlohmann::json& listed, Outcomes& outcomes) {
    legal += listed.size();
    for (const std::string outcome : listed) found += outcomes.erase(outcome);
  }
};

/// It runs every twelfth test, or all of the file that HINDSIGHT_LITMUS names.
TEST(WeakLitmus, NoForbiddenOutcomeOccursAndNearlyAllStaleOnesDo) {
  const std::string named = environment_value("HINDSIGHT_LITMUS").value_or("");
  const auto text = read_file(named.empty() ? source_file("../shared/litmus/tests.jsonl") : named);
  if (!text && named.empty()) GTEST_SKIP() << "../shared/litmus is absent";
  const Words lines = lines_of(text.value());
  Reached stale;
  Reached other;
  std::size_t tests = 0;
  std::size_t forbidden = 0;
  for (std::size_t line = 0; line < lines.size(); line += named.empty() ? 12 : 1, ++tests) {
    const nlohmann::json test = nlohmann::json::parse(lines[line]);
    Outcomes outcomes =
        weak_outcomes_of(test, {"--weak-memory", "--scheduler", "random", "--rounds", "20000"});
    stale.add(test.at("stale"), outcomes);
    other.add(test.at("other"), outcomes);
    forbidden += outcomes.size();
    EXPECT_THAT(outcomes, IsEmpty()) << "line " << line + 1 << ": " << test["threads"];
  }
  EXPECT_GT(stale.legal, 0U);
  EXPECT_GE(100 * stale.found, 95 * stale.legal);
  fmt::print("tests {} forbidden {} stale {} of {} other {} of {}\n", tests, forbidden, stale.found,
             stale.legal, other.found, other.legal);
}

}  // namespace
}  // namespace hindsight::testing
