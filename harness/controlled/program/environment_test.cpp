// What a structure sees of time, memory, threads and processors, through the real program.
#include <gmock/gmock.h>

#include "harness/common/system/cores.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

class Environment : public ::testing::Test {
 protected:
  std::vector<nlohmann::json> run(const std::string& plugin, const std::string& scheduler,
                                  const Words& more) {
    return box_
        .run(Words{"run", test_plugin(plugin), "--scheduler", scheduler, "--seed", "1", "--threads",
                   "2", "--ops", "2", "--shrink-time", "0", "--hang-timeout", "1m", "--json"} +
             more)
        .json_lines();
  }

  static void expect_clean_passes(const std::vector<nlohmann::json>& results, std::size_t count) {
    EXPECT_EQ(results.size(), count);
    for (const nlohmann::json& result : results) {
      EXPECT_EQ(result["verdict"], "pass") << result;
      EXPECT_THAT(result.value("notes", nlohmann::json()).dump(),
                  ::testing::Not(HasSubstr("real threads")))
          << result;
    }
  }

  Sandbox box_;
};

TEST_F(Environment, AGuardDoesNotExpireWhileTheHolderWorks) {
  expect_clean_passes(run("patient", "pct", {"--rounds", "16", "--keys", "1"}), 6);
}

TEST_F(Environment, AGuardExpiresIfTheHolderNeverLetsGo) {
  const auto results = run("patient", "random",
                           {"--rounds", "30", "--set", "stuck=1", "yielding-spin", "sleeping-spin",
                            "spin", "retried-lock", "timed-lock"});
  EXPECT_EQ(results.size(), 5U);
  for (const nlohmann::json& result : results)
    EXPECT_THAT(result.value("message", ""), HasSubstr("the guard expired")) << result;
}

TEST_F(Environment, UnusualDemandsAreMetUnderControl) {
  for (const char* vehicle : {"fibers", "threads"}) {
    box_.environment.push_back(std::string("HINDSIGHT_VEHICLE=") + vehicle);
    expect_clean_passes(run("demanding", "pct", {"ok/*", "--rounds", "20", "--races"}), 6);
    box_.environment.pop_back();
  }
}

TEST_F(Environment, TheStructuresOwnFaultsAreStillCrashes) {
  for (const char* name : {"bug/sealed-page", "bug/overflowed-stack"}) {
    const nlohmann::json result = run("demanding", "random", {name, "--rounds", "20"}).at(0);
    EXPECT_EQ(result["failure"]["kind"], "crash") << result;
  }
}

TEST_F(Environment, AFaultInTheHarnessIsNotTheStructures) {
  const nlohmann::json result =
      run("demanding", "random", {"hidden-guard-page", "--rounds", "20"}).at(0);
  EXPECT_EQ(result["verdict"], "unknown");
  EXPECT_THAT(result.value("message", ""), HasSubstr("Hindsight's own code crashed with SIGSEGV"));
}

TEST_F(Environment, ClientsGetTheStackThatUlimitGives) {
  const std::string command =
      std::string(HINDSIGHT_PROGRAM) + " run " + test_plugin("demanding") +
      " deep-call --scheduler random --seed 1 --jobs 1 --rounds 20 --threads 2 --ops 1"
      " --shrink-time 0";
  EXPECT_EQ(box_.run_program({"sh", "-c", "ulimit -s 32768 && " + command}).status, 0);
  EXPECT_EQ(box_.run_program({"sh", "-c", "ulimit -s 8192 && " + command}).status, 1);
}

TEST_F(Environment, BugsThatNeedTwoProcessorsAreFoundAndReplay) {
  if (available_cores() < 2) GTEST_SKIP() << "it needs two processors";
  for (const auto& [name, kind] :
       {std::pair{"bug/lock-for-each-processor", "violation"}, {"bug/no-migration", "exception"}}) {
    const nlohmann::json result = run("demanding", "random", {name, "--rounds", "5000"}).at(0);
    ASSERT_EQ(result["failure"]["kind"], kind) << result;
    const nlohmann::json again =
        box_.run({"replay", result["failure"]["file"], "--shrink-time", "0", "--json"}).json();
    EXPECT_EQ(again["failure"]["kind"], kind);
    EXPECT_EQ(again["rounds"], 1);
  }
}

TEST_F(Environment, APlugInMayReplaceOperatorNew) {
  for (const char* scheduler : {"native", "jitter", "random"}) {
    const nlohmann::json result = run("own_new", scheduler, {"--rounds", "200"}).at(0);
    EXPECT_FALSE(result.contains("failure")) << result;
    EXPECT_EQ(result["rounds"], 200) << result;
  }
}

TEST_F(Environment, ALibraryWithTooMuchThreadLocalStorageGetsAdvice) {
  box_.write("large.c",
             "__attribute__((tls_model(\"initial-exec\"))) __thread char cache[65536];\n"
             "char* use(void) { return cache; }\n");
  const Words arguments{
      "run",    source_file("examples/locked_list.c"), "--rounds", "1", "--threads", "1", "--",
      "large.c"};
  const Ran refused = box_.run(arguments);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("jemalloc"));
  box_.environment.emplace_back("GLIBC_TUNABLES=glibc.rtld.optional_static_tls=1048576");
  EXPECT_EQ(box_.run(arguments).status, 0);
}

TEST_F(Environment, ThreadsLeaveAfterEachRoundUnderEveryScheduler) {
  for (const char* scheduler : {"native", "jitter", "random"}) {
    for (const nlohmann::json& result :
         run("demanding", scheduler, {"lives/by-*", "--rounds", "100"})) {
      EXPECT_FALSE(result.contains("failure")) << result;
      EXPECT_EQ(result["rounds"], 100) << result;
    }
  }
}

}  // namespace
}  // namespace hindsight::testing
