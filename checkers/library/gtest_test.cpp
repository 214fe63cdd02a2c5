#include "hindsight/gtest.hpp"

#include <gtest/gtest-spi.h>

#include "examples/counter_model.hpp"

namespace hindsight {
namespace {

using MatchedCalls = std::vector<RecordedCall<CounterModel::Input, long>>;

MatchedCalls add_two_then_read(long total) {
  return {{{2}, 0, 1, 2}, {{}, total, 3, 4}};
}

TEST(Matcher, MatchesByTheVerdict) {
  EXPECT_THAT(add_two_then_read(2), IsLinearizable(CounterModel{}));
  EXPECT_THAT(add_two_then_read(1), ::testing::Not(IsLinearizable(CounterModel{})));
  EXPECT_NONFATAL_FAILURE(
      EXPECT_THAT(add_two_then_read(2), ::testing::Not(IsLinearizable(CounterModel{}))),
      "Expected: is not linearizable");
}

TEST(Matcher, AFailureShowsTheCallsAndTheWitness) {
  const MatchedCalls calls = add_two_then_read(1);
  EXPECT_NONFATAL_FAILURE(EXPECT_THAT(calls, IsLinearizable(CounterModel{})),
                          "{ add(2) -> 0, read() -> 1 }");
  EXPECT_NONFATAL_FAILURE(
      EXPECT_THAT(calls, IsLinearizable(CounterModel{})),
      "which is not linearizable: call 1, read() returned 1, but had to return 2\n"
      "  from 1 to 2: call 0, add(2) -> 0\n"
      "  from 3 to 4: call 1, read() -> 1");
}

TEST(Matcher, UnknownMatchesNeitherWay) {
  MatchedCalls calls{{{}, -1, 0, 1}};
  for (int bit = 0; bit < 24; ++bit) calls.push_back({{1 << bit}, 0, 0, 1});
  const auto matcher = IsLinearizable(CounterModel{}, {.max_memory = 1});
  const auto gives_up =
      ::testing::ThrowsMessage<std::runtime_error>(::testing::HasSubstr("memory limit"));
  EXPECT_THAT([&] { ::testing::Value(calls, matcher); }, gives_up);
  EXPECT_THAT([&] { ::testing::Value(calls, ::testing::Not(matcher)); }, gives_up);
}

}  // namespace
}  // namespace hindsight
