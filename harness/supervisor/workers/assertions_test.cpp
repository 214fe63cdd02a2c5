#include "harness/supervisor/workers/assertions.hpp"

#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

TEST(Assertions, AreFoundInTheLastLinesOfOutput) {
  const std::pair<std::string, std::optional<std::string>> cases[] = {
      {"noise\nno line breakworker: /a b/t.c:15: put: Assertion `n > 0 && \"it's\"' failed.\n",
       "the assertion `n > 0 && \"it's\"` failed at t.c:15"},
      {"/usr/include/v.h:1123: T& std::vector<T>::at(int) [with T = int]: Assertion 'i < n' "
       "failed.\n",
       "the assertion `i < n` failed at v.h:1123"},
      {"w: a.c:1: f: Assertion `old' failed.\nw: a.c:2: Assertion `new' failed.\n",
       "the assertion `new` failed at a.c:2"},
      {"cut short]: Assertion `x' failed.", "the assertion `x` failed"},
      {"F0101 tree.cc:9] Check failed: a == b (1 vs. 2)\n  @ __assert_fail\n  @ main\n",
       "it printed \"F0101 tree.cc:9] Check failed: a == b (1 vs. 2)\""},
      {"Assertion p failed (located in the f function, line in file: 7)\nDetailed description\n",
       "it printed \"Assertion p failed (located in the f function, line in file: 7)\""},
      {"w: a.c:1: f: Assertion `long ago' failed.\n" + std::string(100, '\n'), std::nullopt},
      {"last words\n", std::nullopt},
      {"", std::nullopt},
  };
  for (const auto& [output, found] : cases) EXPECT_EQ(failed_assertion_in(output), found) << output;
}

TEST(Assertions, AreInTheMessageOnRealAndControlledThreads) {
  const Sandbox box;
  for (const char* scheduler : {"native", "pct"}) {
    const auto result = box.run({"run", test_plugin("faulty"), "faulty/assert", "--json", "--time",
                                 "60s", "--scheduler", scheduler, "--shrink-time", "0"})
                            .json();
    const std::string message = result["message"];
    EXPECT_THAT(message, ::testing::ContainsRegex("SIGABRT .* after the assertion `size > 0 && "
                                                  "\"never empty\"` failed at faulty.cpp:[0-9]+$"));
    const std::string file = box.read(result["failure"]["file"]);
    EXPECT_EQ(nlohmann::json::parse(file.substr(0, file.find('\n')))["failure"]["message"],
              message);
  }
}

}  // namespace
}  // namespace hindsight::testing
