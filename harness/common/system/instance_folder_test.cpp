// The folder that a structure asks for, through the real program.
#include <gmock/gmock.h>

#include <csignal>
#include <thread>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

/// A set with a file for each key, which is wrong unless each instance starts with an empty folder.
constexpr const char* set_of_files = R"(#include <fcntl.h>
#include <hindsight/plugin.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
static const char* ending;
static void* create(const hindsight_config* config) {
  ending = config->setting("ending");
  return (void*)config;
}
static int apply(void* config, uint64_t operation, hindsight_call* call) {
  char path[4096];
  snprintf(path, sizeof path, "%s/%ld", ((hindsight_config*)config)->folder(), call->key);
  const int file = open(path, O_CREAT | O_EXCL | O_WRONLY, 0600);
  if (file < 0) return 0;
  close(file);
  if (ending && !strcmp(ending, "crash")) raise(SIGSEGV);
  if (ending && !strcmp(ending, "kill")) raise(SIGKILL);
  if (ending && !strcmp(ending, "kill-group") && getsid(0) == getppid()) kill(0, SIGKILL);
  if (ending && !strcmp(ending, "hang")) pause();
  return 1;
}
static const hindsight_structure files = {.name = "files", .model = "set",
    .operations = HINDSIGHT_INSERT, .create = create, .apply = apply};
HINDSIGHT_REGISTER(files);)";

/// Preloaded, it kills the program at the worst moment: as soon as the folder is there.
constexpr const char* fatal_mkdir = R"(#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
int mkdir(const char* path, mode_t mode) {
  const int made = mkdirat(AT_FDCWD, path, mode);
  if (made == 0 && strstr(path, getenv("TMPDIR")) && getsid(0) == getppid()) kill(0, SIGKILL);
  return made;
})";

class InstanceFolder : public ::testing::Test {
 protected:
  InstanceFolder() {
    std::filesystem::create_directory(temporary_);
    box_.environment.push_back("TMPDIR=" + temporary_.string());
    box_.write("files.c", set_of_files);
  }

  Ran run(const Words& options) {
    return box_.run(Words{"run", "files.c", "--seed", "1", "--rounds", "50", "--threads", "1",
                          "--shrink-time", "0", "--json"} +
                    options);
  }

  /// So that killing its group spares this test.
  Ran run_in_a_session(const Words& options) {
    return box_.run_program(Words{"setsid", "--wait", HINDSIGHT_PROGRAM, "run", "files.c", "--seed",
                                  "1", "--threads", "1"} +
                            options);
  }

  /// The janitor works after the program has ended.
  [[nodiscard]] bool becomes_empty() const {
    for (int tries = 0; tries < 6000 && !std::filesystem::is_empty(temporary_); ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return std::filesystem::is_empty(temporary_);
  }

  Sandbox box_;
  std::filesystem::path temporary_ = box_.path("temporary files");
};

TEST_F(InstanceFolder, IsEmptyForEachInstanceAndGoneAfterwards) {
  for (const char* scheduler : {"native", "random"}) {
    const Ran ran = run({"--scheduler", scheduler});
    EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
    EXPECT_EQ(notes_of_trouble(ran.json()), Words{}) << ran.out;
    EXPECT_TRUE(std::filesystem::is_empty(temporary_));
  }
}

TEST_F(InstanceFolder, IsGoneHoweverTheWorkerEnds) {
  for (const auto& [ending, patience, status] :
       {std::tuple{"crash", "1m", 1}, {"kill", "1m", 3}, {"hang", "100ms", 1}}) {
    const Ran ran = run({"--scheduler", "native", "--hang-timeout", patience, "--set",
                         std::string("ending=") + ending});
    EXPECT_EQ(ran.status, status) << ran.out << ran.err;
    EXPECT_TRUE(std::filesystem::is_empty(temporary_)) << ending;
  }
}

TEST_F(InstanceFolder, GoesWhenTheProgramIsKilledWithItsWholeGroup) {
  for (const char* scheduler : {"native", "random"}) {
    const Ran ran = run_in_a_session({"--scheduler", scheduler, "--set", "ending=kill-group"});
    EXPECT_EQ(ran.status, 128 + SIGKILL) << ran.out << ran.err;
    EXPECT_TRUE(becomes_empty()) << scheduler;
  }
}

TEST_F(InstanceFolder, GoesWhenTheProgramIsKilledJustAsItIsMade) {
  box_.write("fatal.c", fatal_mkdir);
  ASSERT_EQ(box_.run_program({"cc", "-shared", "-fPIC", "-o", "fatal.so", "fatal.c"}).status, 0);
  box_.environment.push_back("LD_PRELOAD=" + box_.path("fatal.so").string());
  for (const char* scheduler : {"native", "random"}) {
    const Ran ran = run_in_a_session({"--scheduler", scheduler});
    EXPECT_EQ(ran.status, 128 + SIGKILL) << ran.out << ran.err;
    EXPECT_TRUE(becomes_empty()) << scheduler;
  }
}

TEST_F(InstanceFolder, GoesAfterDebugging) {
  const std::string file = run({"--set", "ending=crash"}).json()["failure"]["file"];
  EXPECT_EQ(box_.run({"replay", file, "--debug"}).status, 1);
  EXPECT_TRUE(becomes_empty());
}

TEST_F(InstanceFolder, ThatCannotBeMadeIsAnErrorAndNoFinding) {
  ASSERT_EQ(run({}).status, 0);  // the compiler needs a temporary folder too
  box_.environment.back() = "TMPDIR=/proc";
  const Ran ran = run({});
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.out, HasSubstr("cannot make its folder in /proc"));
}

}  // namespace
}  // namespace hindsight::testing
