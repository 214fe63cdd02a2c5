#include "checkers/check/vacuity.hpp"

#include <gmock/gmock.h>

#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

std::string why_vacuous(const std::string& text) {
  const HistoryFile file = read_text(text);
  return why_nothing_was_checked(file.history, file.dropped).value_or("");
}

TEST(Vacuity, SaysWhatIsMissingFromAHistoryThatCouldNotHaveFailed) {
  const std::string push =
      R"({"thread":0,"op":"enqueue","value":1,"result":true,"call":1,"return":2})";
  const std::pair<std::string, const char*> cases[] = {
      {"", "has no operations"},
      {R"({"hindsight":1,"model":"map"})", "has no operations"},
      {"[{:process :nemesis :type :info :f :start}]", "has no operations"},
      {in_turn({":fail write [1 8]", ":info read [1 nil]"}), "every call failed"},
      {in_turn({":info read nil"}), "every call failed"},
      {in_turn({":info acquire nil"}), "every call failed"},
      {in_turn({"add 1", "add 2", ":fail read nil"}), "read anything back"},
      {in_turn({"add \"a\"", "remove \"a\"", ":info read nil"}), "read anything back"},
      {in_turn({"add [1 :a]", "add [2 :a]"}), "read anything back"},
      {in_turn({"write [1 8]"}), "read anything back"},
      {in_turn({"enqueue 1", ":fail drain nil", ":info dequeue nil"}), "read anything back"},
      {push, "read anything back"},
  };
  for (const auto& [text, reason] : cases)
    EXPECT_THAT(why_vacuous(text), ::testing::HasSubstr(reason)) << text;
  for (const std::string& text :
       {in_turn({"read nil"}), in_turn({"cas [nil 1]"}), in_turn({"acquire nil"}),
        R"({"model":"queue","capacity":1})" + push})
    EXPECT_EQ(why_vacuous(text), "") << text;
}

}  // namespace
}  // namespace hindsight::testing
