// Litmus tests of atomics and fences, through the real program. harness/testing/weak_litmus.cpp
// runs them. A test lists its threads' steps and its legal outcomes: `sequential` ones, `stale`
// ones that need a load of an older store, and `other` ones.
#include "harness/controlled/memory_model/testing/litmus_tests.hpp"

namespace hindsight::testing {
namespace {

/// The plug-in's six characters.
std::string encode_litmus_step(const std::string& text) {
  const LitmusStep step(text);
  return fmt::format("{}{}{}{}{}{}", static_cast<char>(step.kind), step.place, step.expected,
                     step.value, step.order, step.failure_order);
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
  EXPECT_EQ(weak_outcomes_of(
                test, {"--machine", "sequential", "--scheduler", "random", "--rounds", "500"}),
            Outcomes{});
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

TEST(WeakLitmus, NoOutcomeThatCxx20ForbidsOccursAndNearlyAllStaleOnesDo) {
  LitmusScore score;
  for (const nlohmann::json& test : litmus_tests_in("tests.jsonl")) {
    score.add(
        test, test,
        weak_outcomes_of(test, {"--weak-memory", "--scheduler", "random", "--rounds", "20000"}));
  }
  score.expect_nearly_all_stale_outcomes();
}

/// `field` has the outcomes of the weakest processor of that name.
void expect_outcomes_of_machine(const char* machine, const char* field) {
  LitmusScore score;
  for (const nlohmann::json& test : litmus_tests_in("machines.jsonl")) {
    if (!test.contains(field)) continue;
    score.add(test, test[field],
              weak_outcomes_of(
                  test, {"--machine", machine, "--scheduler", "random", "--rounds", "20000"}));
  }
  score.expect_nearly_all_stale_outcomes();
}

TEST(WeakLitmus, NoOutcomeThatX86ForbidsOccursAndNearlyAllStaleOnesDo) {
  expect_outcomes_of_machine("x86-64", "x86");
}

TEST(WeakLitmus, NoOutcomeThatArmForbidsOccursAndNearlyAllStaleOnesDo) {
  expect_outcomes_of_machine("armv8", "armv8_ldapr");
}

}  // namespace
}  // namespace hindsight::testing
