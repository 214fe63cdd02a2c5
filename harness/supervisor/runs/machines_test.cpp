// What a run finds on the simulated machines and says of it, through the real program.
// harness/testing/machine_cases.cpp has the structures.
#include <gmock/gmock.h>

#include <iterator>
#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class Machines : public ::testing::Test {
 protected:
  Ran run_case(const std::string& name, const Words& options) {
    return run_file(test_plugin("machine_cases"), Words{name} + options);
  }
  Ran run_file(const std::string& file, const Words& options) {
    return box_.run(Words{"run", file, "--scheduler", "random", "--seed", "1", "--jobs", "1",
                          "--rounds", "10000", "--shrink-time", "4m"} +
                    options);
  }

  /// A text, with its lines joined again.
  static std::string unwrapped(const std::string& text) {
    std::istringstream words(text);
    return joined(Words{std::istream_iterator<std::string>(words), {}}, " ");
  }
  static std::string line_with(const char* text) {
    return place_of("harness/testing/machine_cases.cpp", text);
  }
  static nlohmann::json change(const char* text, const char* from, const char* to) {
    return {{"at", line_with(text)}, {"from", from}, {"to", to}};
  }

  Sandbox box_;
};

TEST_F(Machines, WhatNoHookSeesStillOrders) {
  const Ran ran = run_case("sound/*", {"--json"});
  EXPECT_EQ(ran.json_lines().size(), 6U);
  for (const nlohmann::json& result : ran.json_lines()) {
    EXPECT_EQ(result["verdict"], "pass") << result;
    EXPECT_THAT(result.dump(), Not(HasSubstr("nothing orders")));
  }
}

TEST_F(Machines, OneScenarioIsNoEvidenceThatAnAddressIsFixed) {
  const std::string file = run_case("arm/index", {"--json"}).json()["failure"]["file"];
  EXPECT_EQ(run_case("sound/index", {"--scenario", file}).status, 0);
  EXPECT_EQ(
      box_.run({"replay", file, test_plugin("machine_cases"), "sound/index", "--rounds", "5000"})
          .status,
      0);
}

TEST_F(Machines, APinnedScenarioStillGetsEarlyLoads) {
  const std::string file = run_case("arm/relaxed-flag", {"--json"}).json()["failure"]["file"];
  EXPECT_EQ(run_case("arm/relaxed-flag", {"--scenario", file}).status, 1);
}

TEST_F(Machines, WhatOnlyArmShowsPassesOnTheOthers) {
  const Ran ran = run_case("arm/*", {"--json"});
  EXPECT_EQ(ran.json_lines().size(), 6U);
  for (const nlohmann::json& result : ran.json_lines())
    EXPECT_EQ(result["failure"]["machines"], Words{"armv8"}) << result;
  EXPECT_EQ(run_case("arm/*", {"--machine", "x86-64"}).status, 0);
  EXPECT_EQ(run_case("x86/*", {"--machine", "sequential"}).status, 0);
}

TEST_F(Machines, AReportOfArmNamesTheOrdinaryStoreThatWasMissedAndTheOptionForX86) {
  EXPECT_THAT(unwrapped(run_case("arm/relaxed-flag", {}).out),
              AllOf(HasSubstr("missed thread 0's write at " + line_with("// writes the value")),
                    HasSubstr("shown only on ARMv8."), HasSubstr("--machine x86-64")));
  EXPECT_THAT(unwrapped(run_case("arm/ldapr", {}).out), HasSubstr("acquire loads as LDAPR"));
}

TEST_F(Machines, APlainerFailureComesFirstThoughItIsFoundLater) {
  const nlohmann::json result = run_case("x86/and-arm", {"--json"}).json();
  ASSERT_EQ(result["failures"].size(), 2U) << result;
  EXPECT_EQ(result["failure"]["machines"], (Words{"x86-64", "armv8"}));
  EXPECT_EQ(result["failures"][1]["machines"], Words{"armv8"});
}

TEST_F(Machines, AFailureThatOnlyCxx20AllowsSaysSo) {
  EXPECT_EQ(run_case("sound/index", {"--weak-memory", "--json"}).json()["failure"]["machines"],
            Words{});
  EXPECT_THAT(run_case("sound/index", {"--weak-memory"}).out, HasSubstr("No machine showed this"));
}

TEST_F(Machines, AdviceAddsAFenceAndIsStoredWithTheFailure) {
  const nlohmann::json failure = run_case("x86/hazard", {"--json"}).json()["failure"];
  EXPECT_EQ(failure["advice"],
            nlohmann::json::array({change("// checks the pointer again", "no fence", "seq_cst")}));
  const std::string file = failure["file"];
  EXPECT_THAT(
      unwrapped(box_.run({"report", file}).out),
      AllOf(HasSubstr("add a seq_cst fence before it"), HasSubstr("shown on x86-64 and ARMv8")));
  const nlohmann::json again = box_.run({"replay", file, "--shrink-time", "0", "--json"}).json();
  EXPECT_EQ(again["rounds"], 1);
  EXPECT_EQ(again["failure"]["advice"], failure["advice"]);
  EXPECT_EQ(again["failure"]["machines"], failure["machines"]);
  EXPECT_EQ(box_.run({"replay", file, "--machine", "sequential", "--rounds", "500"}).status, 3);

  EXPECT_EQ(run_case("arm/volatile-flag", {"--json"}).json()["failure"]["advice"],
            nlohmann::json::array({change("// raises the volatile flag", "no fence", "release")}));
}

TEST_F(Machines, AdviceHoldsInCxx20AndLeavesOutAssertions) {
  EXPECT_EQ(run_case("arm/relaxed-flag", {"--json"}).json()["failure"]["advice"],
            nlohmann::json::array({change("// tests the flag", "relaxed", "acquire")}));
  // On ARM the writer's update is a barrier, and the reader's side alone would do.
  EXPECT_EQ(run_case("arm/late-check", {"--json"}).json()["failure"]["advice"],
            nlohmann::json::array({change("// writes the halves", "relaxed", "release"),
                                   change("// reads the halves", "relaxed", "acquire")}));
}

TEST_F(Machines, APassNamesALoadAndAStoreThatLoadBufferingCouldSwap) {
  const Ran ran = run_case("load-buffering/slot", {});
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(unwrapped(ran.out), HasSubstr("the load at " + line_with("// reads the slot") +
                                            " and the store at " + line_with("// gives it back")));
  EXPECT_THAT(run_case("load-buffering/slot", {"--machine", "x86-64"}).out, Not(HasSubstr("Note")));
}

TEST_F(Machines, TheOptionTakesOnlyAMachineAndNotWeakMemoryToo) {
  EXPECT_THAT(run_case("sound/index", {"--machine", "arm"}).err, HasSubstr("armv8"));
  const Ran both = run_case("sound/index", {"--machine", "armv8", "--weak-memory"});
  EXPECT_EQ(both.status, 2);
  EXPECT_THAT(both.err, HasSubstr("does not go with --machine"));
}

#if defined(__x86_64__)
/// A flag whose ordering is up to arch.h, which has only macros.
class SourceForX86 : public Machines {
 protected:
  Ran run_with(const std::string& header, const Words& options) {
    box_.write("arch.h", header);
    box_.write("flag.cpp", R"(
#include <hindsight/adapter.hpp>
#include "arch.h"
struct Flag {
  static constexpr hindsight::Limits limits{.single_writer = true, .max_keys = 1};
  SHARED ready{0}, value{0};
  bool insert(long, long v) { if (GET(ready)) return false; SET(value, v); ORDER; SET(ready, 1); return true; }
  std::optional<long> get(long) { if (!GET(ready)) return {}; ORDER; return long{GET(value)}; }
};
HINDSIGHT_MAP(Flag, "flag");
)");
    return run_file("flag.cpp", options);
  }

  static std::string only_on_x86(const std::string& text) {
    return "#ifdef __x86_64__\n" + text + "#endif\n";
  }

  const std::string volatiles_ =
      "#define SHARED volatile long\n#define GET(x) x\n#define SET(x, v) x = v\n";
  const std::string atomics_ =
      "#define SHARED long\n#define GET(x) __atomic_load_n(&x, 0)\n"
      "#define SET(x, v) __atomic_store_n(&x, v, 0)\n";
};

TEST_F(SourceForX86, KeepsItsVolatileAccessesInOrderButNotItsAtomicOnes) {
  EXPECT_EQ(run_with(volatiles_ + "#define ORDER\n", {}).status, 1);
  EXPECT_EQ(run_with(only_on_x86(volatiles_ + "#define ORDER\n"), {}).status, 0);
  EXPECT_EQ(run_with(volatiles_ + "#define ORDER asm volatile(\"lfence\")\n", {}).status, 0);
  EXPECT_EQ(run_with(only_on_x86(atomics_ + "#define ORDER\n"), {}).status, 1);
}

TEST_F(SourceForX86, IsNotAccusedWhereACompilerBarrierStandsForAFence) {
  EXPECT_EQ(run_with(atomics_ + only_on_x86("#define ORDER __atomic_signal_fence(5)\n"), {}).status,
            0);
  const std::string header =
      atomics_ + only_on_x86("#define ORDER asm volatile(\"\" ::: \"memory\")\n");
  const Ran usual = run_with(header, {});
  EXPECT_EQ(usual.status, 0);
  EXPECT_THAT(
      unwrapped(usual.out),
      HasSubstr("not tested for ARMv8, since its source tests the architecture at arch.h:4"));
  EXPECT_EQ(run_with(header, {"--machine", "armv8"}).status, 3);
}
#endif

}  // namespace
}  // namespace hindsight::testing
