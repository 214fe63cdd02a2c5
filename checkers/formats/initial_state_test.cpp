#include "checkers/formats/initial_state.hpp"

#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

std::string starting_with(const char* initial, const std::string& text) {
  return outcome_of(text, {.initial = parse_initial_value(initial)});
}

std::string get_returning(const std::string& result, int key = 1) {
  return R"({"thread":0,"op":"get","call":1,"return":2,"key":)" + std::to_string(key) +
         R"(,"result":)" + result + "}";
}

TEST(InitialValue, IsWhatTheRegisterHoldsAtFirst) {
  for (const auto& [initial, read] : {std::pair{"0", "0"},
                                      {"-3", "-3"},
                                      {"false", "false"},
                                      {"idle", R"("idle")"},
                                      {R"("7")", R"("7")"},
                                      {":idle", ":idle"}}) {
    const std::string log = std::string("0 :invoke :read nil\n0 :ok :read ") + read;
    EXPECT_EQ(starting_with(initial, log), "linearizable") << initial;
    EXPECT_EQ(starting_with("nil", log), "violation") << initial;
    EXPECT_EQ(starting_with("7", log), "violation") << initial;
    EXPECT_EQ(
        starting_with(initial, joined({log, "0 :invoke :write 6\n0 :ok :write 6", log}, "\n")),
        "violation");
  }
}

TEST(InitialValue, GoesToEachKeyThatTheHeaderDoesNotList) {
  EXPECT_EQ(starting_with("0", get_returning("0") + get_returning("0", 2)), "linearizable");
  EXPECT_EQ(starting_with("0", get_returning("null")), "violation");
  EXPECT_EQ(starting_with("true", get_returning("false")), "violation");
  EXPECT_EQ(
      starting_with("0", R"({"initial":[[1,5]]})" + get_returning("5") + get_returning("0", 2)),
      "linearizable");
  EXPECT_EQ(starting_with("a", R"({"model":"append-map"})" + get_returning(R"("a")")),
            "linearizable");
  const char* copy = R"({"value":7,"version":2})";
  EXPECT_EQ(starting_with(copy, get_returning(copy)), "linearizable");
}

TEST(InitialValue, IsRefusedWhereItHasNoMeaning) {
  EXPECT_THAT(starting_with("0", R"({"model":"set"})"), HasSubstr("the set model has none"));
  EXPECT_THAT(starting_with("0", R"({"model":"append-map"})"), HasSubstr("must be a string"));
  EXPECT_THAT(starting_with("0", R"({"model":"versioned-map"})"), HasSubstr(R"("version":N)"));
  EXPECT_THAT(starting_with("0", R"({"model":"register","initial":5})"),
              HasSubstr("starts with 5"));
  EXPECT_THAT(starting_with("0.5", get_returning("0")), HasSubstr("not 0.5"));
  EXPECT_THROW(parse_initial_value("[0 1"), InputError);
}

}  // namespace
}  // namespace hindsight::testing
