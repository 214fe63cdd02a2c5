// What a compiler, a library or a file's name could hide from the detectors.
#include <gmock/gmock.h>

#include <regex>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

const Words one_call{"--scheduler", "random", "--rounds",      "1", "--threads", "1",
                     "--ops",       "1",      "--shrink-time", "0", "--json"};

Words stale_call_names() {
  const std::string source = read_file(source_file("harness/testing/stale_calls.cpp")).value();
  const std::regex call(R"re(CALL\("([a-z-]+)")re");
  return {std::sregex_token_iterator(source.begin(), source.end(), call, 1), {}};
}

void expect_stale_calls_found(const Sandbox& box, const std::string& plugin) {
  const Words names = stale_call_names();
  ASSERT_GT(names.size(), 30U);
  for (const std::string& name : names) {
    const Words run = Words{"run", plugin, "--set", "how=" + name} + one_call;
    nlohmann::json stale = box.run(run).json();
    ASSERT_EQ(stale["failure"]["kind"], "use-after-free") << name << stale;
    EXPECT_THAT(stale["message"], ::testing::ContainsRegex(" at stale_calls.cpp:[0-9]+ used"));
    const nlohmann::json live = box.run(run + Words{"--set", "freed=0"}).json();
    EXPECT_EQ(live["verdict"], "pass") << name << live;
  }
}

TEST(StaleCalls, AreFoundInEveryLibraryFunction) {
  expect_stale_calls_found(Sandbox(), test_plugin("stale_calls"));
}

class StaleCallsWithFortify : public ::testing::TestWithParam<std::string> {};

TEST_P(StaleCallsWithFortify, AreFoundToo) {
  Sandbox box;
  box.environment.push_back("CXX=" + GetParam());
  box.run(
      {"list", source_file("harness/testing/stale_calls.cpp"), "--", "-Wp,-D_FORTIFY_SOURCE=3"});
  // Out of the cache, so that each run need not preprocess the source again.
  const std::vector<std::filesystem::path> files(
      std::filesystem::recursive_directory_iterator(box.path("")), {});
  for (const std::filesystem::path& file : files) {
    if (file.extension() == ".so") std::filesystem::copy(file, box.path(file.filename()));
  }
  expect_stale_calls_found(box, "plugin.so");
}

INSTANTIATE_TEST_SUITE_P(Compilers, StaleCallsWithFortify, ::testing::Values("g++", "clang++"));

constexpr const char* racy_source = R"(#include <hindsight/adapter.hpp>
struct Racy {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  int present = 0;
  long constant = 0;
  bool insert(hindsight::Key) {
#ifdef FENCE
    asm volatile(FENCE : : : "memory");
#endif
    constant = 0x078783F0F0AE0F87;  // the bytes of atomic instructions, inside another one
    return __atomic_exchange_n(&present, 1, __ATOMIC_RELAXED) == 0;
  }
};
HINDSIGHT_SET(Racy, "racy");)";

#if defined(__x86_64__)
TEST(Assembly, OnlyAFenceWithNoHookMakesARaceUnknown) {
  const Sandbox box;
  box.write("racy.cpp", racy_source);
  const Words run{"run", "racy.cpp",      "--races", "--scheduler", "random", "--seed",
                  "1",   "--shrink-time", "0",       "--json",      "--"};
  EXPECT_EQ(box.run(run + Words{R"(-DFENCE="mfence")"}).json()["failure"]["kind"], "data-race");
  const nlohmann::json hidden =
      box.run(run + Words{R"(-DFENCE="lfence; .byte 15, 174, 240")"}).json();
  EXPECT_EQ(hidden["verdict"], "unknown");
  EXPECT_THAT(hidden["message"], HasSubstr("with no hook at racy.cpp:8"));
}
#endif

TEST(SourceLines, SurviveAFolderThatIsNamedLikeTheStandardLibrarys) {
  const Sandbox box;
  std::filesystem::create_directories(box.path("c++/20/hindsight"));
  const std::string source = "c++/20/hindsight/racy.cpp";
  box.write(source, racy_source);
  const nlohmann::json result = box.run({"run", source, "--races", "--suppress", "elsewhere.cpp",
                                         "--scheduler", "random", "--shrink-time", "0", "--json"})
                                    .json();
  EXPECT_EQ(result["failure"]["kind"], "data-race") << result;
  EXPECT_THAT(result["message"], HasSubstr("at racy.cpp:"));
}

}  // namespace
}  // namespace hindsight::testing
