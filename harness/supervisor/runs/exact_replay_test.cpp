// Repeatability and replay, with both compilers.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* racy_c_set = R"(#include <hindsight/plugin.h>
#include <stdatomic.h>
static _Atomic int present;
static void* create(const hindsight_config* config) { present = 0; return 0; }
static int apply(void* instance, uint64_t operation, hindsight_call* call) {
#ifdef MENDED
  return !atomic_exchange(&present, 1);
#endif
  if (atomic_load(&present)) return 0;
  atomic_store(&present, 1);
  return 1;
}
static const hindsight_structure racy = {.name = "racy", .model = "set", .max_keys = 1,
    .operations = HINDSIGHT_INSERT, .create = create, .apply = apply};
HINDSIGHT_REGISTER(racy);)";

/// Its lock is a byte in a pipe. Only signals tell the worker of that, or of the cycle counter.
constexpr const char* deaf_c_set = R"(#include <hindsight/plugin.h>
#include <signal.h>
#include <unistd.h>
static int lock[2];
static _Atomic int present;
static void start_process(void) { pipe(lock); write(lock[1], "", 1); }
static void start_thread(int thread) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, 0);
  sigprocmask(SIG_BLOCK, &all, 0);
#ifdef __x86_64__
  __asm__ volatile("rdtsc" ::: "eax", "edx");
#endif
}
static void* create(const hindsight_config* config) { present = 0; return 0; }
static int apply(void* instance, uint64_t operation, hindsight_call* call) {
  char byte;
  read(lock[0], &byte, 1);
  const int was_absent = !present;
  present = 1;
  write(lock[1], &byte, 1);
  return was_absent;
}
static const hindsight_structure deaf = {.name = "deaf", .model = "set", .max_keys = 1,
    .operations = HINDSIGHT_INSERT, .create = create, .apply = apply,
    .start_process = start_process, .start_thread = start_thread};
HINDSIGHT_REGISTER(deaf);)";

class ExactReplay : public ::testing::Test {
 protected:
  std::string find_failure(const Words& target) {
    const Ran ran = box_.run(Words{"run", "--scheduler", "pct", "--seed", "1", "--jobs", "1",
                                   "--rounds", "500000", "--json"} +
                             target);
    EXPECT_EQ(ran.status, 1) << ran.out << ran.err;
    return ran.json()["failure"]["file"];
  }

  Sandbox box_;
};

TEST_F(ExactReplay, TheReadmesExampleIsUnderControl) {
  const Ran ran = box_.run({"run", HINDSIGHT_TBB_EXAMPLE, "--scheduler", "pct", "--seed", "1",
                            "--rounds", "300", "--json"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_EQ(notes_of_trouble(ran.json()), Words{});
}

TEST_F(ExactReplay, ASeedRepeatsAWholeRunInAnotherProcessAndOnTheOtherVehicle) {
  Sandbox other;
  other.environment.emplace_back("HINDSIGHT_VEHICLE=threads");
  // The second has atomics on a stack, where the worker's own frames differ by vehicle.
  for (const char* structure : {"clocks_and_entropy", "own_threads"}) {
    const Words command{"run",     test_plugin("primitives"),
                        structure, "--scheduler",
                        "pct",     "--seed",
                        "5",       "--jobs",
                        "1",       "--rounds",
                        "90",      "--save-history",
                        "h",       "--json"};
    EXPECT_EQ(box_.run(command).json()["overlapped"], other.run(command).json()["overlapped"]);
    EXPECT_THAT(box_.read("h"), HasSubstr(R"("turns":[[)"));
    EXPECT_EQ(box_.read("h"), other.read("h")) << structure;
  }
}

TEST_F(ExactReplay, AStructureThatBlocksEverySignalRaisesNoFalseAlarm) {
  box_.write("deaf.c", deaf_c_set);
  const Ran ran = box_.run({"run", "deaf.c", "--scheduler", "random", "--seed", "1", "--rounds",
                            "200", "--threads", "2", "--ops", "4", "--json"});
  EXPECT_EQ(ran.status, 3) << ran.out << ran.err;
  EXPECT_THAT(ran.out, HasSubstr("blocks where the scheduler cannot see"));
}

TEST_F(ExactReplay, WorksWithEitherCompilerAndSaysWhereChangedCodeDiverges) {
  for (const std::string compiler : {"gcc", "clang"}) {
    box_.environment.resize(1);
    box_.environment.push_back("CC=" + compiler);
    box_.write("racy.c", racy_c_set);
    const std::string file = find_failure({"racy.c"});
    EXPECT_THAT(box_.run({"replay", file}).out, HasSubstr("(stored schedule, "));

    const Ran mended = box_.run({"replay", file, "racy.c", "--rounds", "500", "--", "-DMENDED"});
    EXPECT_THAT(mended.out, ContainsRegex("was to do a load,[ \n]+but[ \n]+it[ \n]+did[ \n]+an?[ "
                                          "\n]+update[ \n]+at[ \n]+racy.c:7"));
    EXPECT_THAT(mended.err, HasSubstr("searching schedules"));
    EXPECT_THAT(mended.status, ::testing::AnyOf(0, 3));
  }
}

TEST_F(ExactReplay, ClangsBuildOfEveryWayToWaitIsUnderControl) {
  box_.environment.emplace_back("CXX=clang++");
  const Ran ran = box_.run({"run", source_file("harness/testing/primitives.cpp"), "--scheduler",
                            "pct", "--seed", "1", "--rounds", "60", "--threads", "3", "--json",
                            "--", "-O1", "-latomic"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
  for (const auto& result : ran.json_lines()) EXPECT_EQ(notes_of_trouble(result), Words{});
}

TEST_F(ExactReplay, WithoutTheInstrumentedBuildOnlyNativeRunsAndTheOutputSaysSo) {
  std::filesystem::copy_file(test_plugin("sound"), box_.path("lone.so"));
  const Words command{"run", "lone.so", "sound/slow-set", "--rounds", "40", "--seed", "1"};
  const Ran ran = box_.run(command);
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.out, HasSubstr("there is no lone.hooked.so"));
  EXPECT_EQ(box_.run(command + Words{"--scheduler", "pct"}).status, 2);

  std::filesystem::copy_file(test_plugin("sound"), box_.path("lone.hooked.so"));
  EXPECT_THAT(box_.run(command).out, AllOf(HasSubstr("UNKNOWN"), HasSubstr("-fsanitize=thread")));
}

TEST_F(ExactReplay, GdbStopsAtTheFault) {
  const auto backtrace = [&](const std::string& file) {
    EXPECT_EQ(box_.run({"replay", file, "--debug"}).status, 1);
    return box_
        .run_program({"gdb", "-nx", "-batch", "-ex", "run", "-ex", "thread apply all bt", "--args",
                      HINDSIGHT_PROGRAM, "replay", file, "--debug"})
        .out;
  };
  EXPECT_THAT(backtrace(find_failure({test_plugin("faulty"), "faulty/segfault"})),
              AllOf(HasSubstr("SIGSEGV"), ContainsRegex("#0 [^\n]*faulty.cpp")));
  EXPECT_THAT(
      backtrace(find_failure({test_plugin("scheduled"), "lock-order"})),
      AllOf(HasSubstr("SIGTRAP"), HasSubstr("LockOrder::insert"), HasSubstr("LockOrder::erase")));
}

}  // namespace
}  // namespace hindsight::testing
