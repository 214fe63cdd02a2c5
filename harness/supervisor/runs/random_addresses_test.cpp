// Runs where address randomisation cannot be turned off, as under Docker's seccomp profile.
#include <gmock/gmock.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <future>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

/// For this thread, and the processes that it starts.
bool forbid_personality() {
  std::array<sock_filter, 4> filter{{{BPF_LD | BPF_W | BPF_ABS, 0, 0, offsetof(seccomp_data, nr)},
                                     {BPF_JMP | BPF_JEQ | BPF_K, 0, 1, SYS_personality},
                                     {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ERRNO | EPERM},
                                     {BPF_RET | BPF_K, 0, 0, SECCOMP_RET_ALLOW}}};
  const sock_fprog program{filter.size(), filter.data()};
  return prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0 &&
         prctl(PR_SET_SECCOMP, long{SECCOMP_MODE_FILTER}, &program) == 0;
}

/// It forgets its keys, and takes one more step, wherever its static data has the address that it
/// had in the first process.
constexpr const char* address_dependent_set = R"(
  #include <hindsight/plugin.h>
  #include <stdatomic.h>
  #include <stdio.h>
  #include <string.h>
  #include <unistd.h>
  static atomic_int present, faulty;
  static void* create(const hindsight_config* config) {
    char here[32], first[32] = "";
    snprintf(here, sizeof here, "%p", (void*)&present);
    faulty = symlink(here, "first") == 0 || (readlink("first", first, 31) && !strcmp(here, first));
    present = 0;
    return &present;
  }
  static int apply(void* instance, uint64_t operation, hindsight_call* call) {
    if (faulty) present = 0;
    return operation == HINDSIGHT_INSERT ? !atomic_exchange(&present, 1) : present;
  }
  static const hindsight_structure set = {.name = "set", .model = "set", .create = create,
    .operations = HINDSIGHT_INSERT | HINDSIGHT_CONTAINS, .apply = apply, .max_keys = 1};
  HINDSIGHT_REGISTER(set);)";

class RandomAddresses : public ::testing::Test {
 protected:
  void SetUp() override {
    if (read_file("/proc/sys/kernel/randomize_va_space") == "0\n")
      GTEST_SKIP() << "this system randomises no addresses";
  }

  Ran run_confined(const Words& arguments) {
    return std::async(std::launch::async,
                      [&] {
                        EXPECT_TRUE(forbid_personality());
                        return box_.run(arguments + Words{"--json"});
                      })
        .get();
  }

  const Words controlled_{"--scheduler", "pct", "--seed", "1", "--jobs", "1", "--rounds", "2000"};
  Sandbox box_;
};

TEST_F(RandomAddresses, ASoundStructurePassesWithANote) {
  const Ran ran =
      run_confined(Words{"run", test_plugin("sound"), "sound/slow-set", "--strict"} + controlled_);
  EXPECT_EQ(ran.status, 0);
  EXPECT_THAT(ran.json()["notes"].dump(), HasSubstr("address randomisation"));
}

TEST_F(RandomAddresses, AFailureThatIgnoresAddressesShrinksAndReplaysExactly) {
  const auto failure =
      run_confined(Words{"run", test_plugin("explained"), "lost-insert"} + controlled_)
          .json()["failure"];
  EXPECT_EQ(failure["operations"], 2);
  const Ran again = run_confined({"replay", failure["file"]});
  EXPECT_EQ(again.status, 1);
  EXPECT_EQ(again.json()["rounds"], 1);
}

TEST_F(RandomAddresses, AFailureThatNeedsItsAddressesIsNotHeldAgainstTheStructure) {
  box_.write("p.c", address_dependent_set);
  const Ran ran = run_confined(Words{"run", "p.c", "--workload", "uniform"} + controlled_);
  EXPECT_EQ(ran.status, 3);
  EXPECT_THAT(ran.json()["message"], HasSubstr("since address randomisation"));
  EXPECT_THAT(ran.out, AllOf(Not(HasSubstr("repeatable")), Not(HasSubstr("real threads"))));
  EXPECT_EQ(ran.json()["rounds"], 2000);

  const std::filesystem::directory_iterator saved(box_.path("hindsight-out"));
  const Ran again = run_confined({"replay", saved->path(), "--rounds", "50"});
  EXPECT_EQ(again.status, 3);
  EXPECT_THAT(again.out, AllOf(HasSubstr("its schedule ran at other addresses"),
                               HasSubstr("under address randomisation, the stored schedule"),
                               Not(HasSubstr("no longer follows"))));
}

}  // namespace
}  // namespace hindsight::testing
