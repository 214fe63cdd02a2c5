// Inline assembly, and accesses that compilers give no hook, through the real program.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

#if defined(__x86_64__)
namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;

class Instructions : public ::testing::TestWithParam<std::string> {
 protected:
  Instructions() { box_.environment.push_back("CXX=" + GetParam()); }

  Ran run_assembly(const std::string& fault, const Words& options) {
    return box_.run(Words{"run", source_file(assembly_source), "--set", "fault=" + fault,
                          "--scheduler", "random", "--rounds", "3000", "--seed", "1", "--jobs", "1",
                          "--shrink-time", "0"} +
                    options);
  }
  static std::string line_of(const char* comment) { return place_of(assembly_source, comment); }

  static constexpr const char* assembly_source = "harness/testing/with_assembly.cpp";
  Sandbox box_;
};

TEST_P(Instructions, AssemblyGetsStepsStaleReadsAndRaceVerdictsInOneRun) {
  const Words all{"--weak-memory", "--races"};
  const Ran sound = run_assembly("none", all);
  EXPECT_EQ(sound.status, 0) << sound.out << sound.err;
  EXPECT_THAT(sound.out,
              AllOf(ContainsRegex("[0-9]\\s+stale\\s+reads"), ContainsRegex("none among [1-9]")));

  EXPECT_THAT(run_assembly("unguarded", all).out,
              AllOf(HasSubstr("data race"), HasSubstr(line_of("// guarded"))));
  EXPECT_THAT(run_assembly("no-fence", all).out,
              AllOf(HasSubstr("at " + line_of("// look") + " was stale"),
                    ContainsRegex(R"(load +instance.wants_\[.\] = 0 \(assembly, stale\))")));
  EXPECT_EQ(run_assembly("no-fence", {"--races", "--machine", "sequential"}).status, 0);
  EXPECT_THAT(run_assembly("no-fence", {"--races"}).out, HasSubstr("shown on x86-64"));
  EXPECT_THAT(run_assembly("freed", {}).out,
              AllOf(HasSubstr("use after free"), HasSubstr(line_of("// follow"))));
  EXPECT_THAT(run_assembly("no-prefix", {}).out,
              AllOf(HasSubstr("not linearizable"),
                    ContainsRegex(R"(store +instance.present_ = . \(assembly\))")));
}

TEST_P(Instructions, AStructByValueOrAWideVectorIsSeenLikeAnyAccess) {
  const Words flags{"--", static_cast<bool>(__builtin_cpu_supports("avx2")) ? "-mavx2" : "-msse2",
                    "-O3"};
  for (const std::string how :
       {"passed-in-registers", "passed-in-memory", "returned", "wide-vector", "loop"}) {
    const Words run{"run",           source_file("harness/testing/unannounced.cpp"),
                    "--set",         "how=" + how,
                    "--scheduler",   "random",
                    "--rounds",      "20",
                    "--threads",     "1",
                    "--seed",        "1",
                    "--shrink-time", "0",
                    "--json"};
    nlohmann::json stale = box_.run(run + flags).json();
    EXPECT_EQ(stale["failure"]["kind"], "use-after-free") << how << stale;
    EXPECT_EQ(box_.run(run + Words{"--set", "freed=0"} + flags).status, 0) << how;
  }
}

TEST_P(Instructions, AnAtomicLoadIsNotAlsoTakenForAnOrdinaryRead) {
  for (const char* level : {"-O0", "-O2"}) {
    const Ran ran = box_.run({"run", source_file("harness/testing/release_store_set.cpp"),
                              "--races", "--weak-memory", "--scheduler", "random", "--rounds",
                              "2000", "--seed", "1", "--", level, "--coverage"});
    EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
    EXPECT_THAT(ran.out, ContainsRegex("[0-9]\\s+stale\\s+reads"));
  }
}

INSTANTIATE_TEST_SUITE_P(Compilers, Instructions, ::testing::Values("g++", "clang++"));

}  // namespace
}  // namespace hindsight::testing
#endif
