#include "checkers/witness/failed_call.hpp"

#include <gmock/gmock.h>

#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// The line of the failed call that explains the violation, and how much of it.
std::string explained_by(const std::vector<std::string>& calls) {
  const HistoryFile file = read_text(in_turn(calls));
  const CheckResult result = Checker().check(file.history);
  if (result.verdict != Verdict::violation) return "no violation";
  const auto call =
      find_explaining_call(file.history, file.dropped, result, find_witness(file.history, result));
  return call ? std::to_string(call->line) + (call->explains_all ? " wholly" : " partly") : "none";
}

TEST(FailedCall, IsNamedInEachModelIfItExplainsTheViolation) {
  EXPECT_EQ(explained_by({":fail write 3", ":fail write 4", "read nil => 3"}), "1 wholly");
  EXPECT_EQ(explained_by({"write 1", ":fail cas [1 3]", ":fail cas [2 3]", "read nil => 3"}),
            "3 wholly");
  EXPECT_EQ(explained_by({":fail write [1 3]", ":fail write [2 3]", "read [1 nil] => [1 3]"}),
            "1 wholly");
  EXPECT_EQ(explained_by({"add 1", ":fail add 2", "read nil => 3"}), "3 wholly");
  EXPECT_EQ(explained_by({"add 1", ":fail add 2", "read nil => #{1 2}"}), "3 wholly");
  EXPECT_EQ(explained_by({":fail add [7 2]", "read [7 nil] => [7 #{2}]"}), "1 wholly");
  EXPECT_EQ(explained_by({"acquire :a", ":fail release :a", "acquire :a"}), "3 wholly");
  EXPECT_EQ(explained_by({":fail enqueue 1", "dequeue nil => 1"}), "1 wholly");
  EXPECT_EQ(explained_by({"enqueue 1", "enqueue 2", ":fail drain nil", "drain nil => []"}),
            "5 wholly");
}

TEST(FailedCall, IsNotCreditedWithMoreThanItExplains) {
  EXPECT_EQ(explained_by({"read nil => 3", ":fail write 3"}), "none");
  EXPECT_EQ(explained_by({"write 1", ":fail cas [2 3]", "read nil => 3"}), "none");
  EXPECT_EQ(explained_by({":fail add 1", ":fail add 1", "read nil => 2"}), "none");
  EXPECT_EQ(explained_by({":fail write 3", "read nil => 3", "read nil => 9"}), "1 partly");
}

}  // namespace
}  // namespace hindsight::testing
