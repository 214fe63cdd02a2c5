#include "harness/common/protocol/stacks.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(FunctionNames, AnOperatorLosesItsSymbol) {
  EXPECT_EQ(short_function_name("List<int>::iterator::operator++()"), "List::iterator::operator");
  EXPECT_EQ(short_function_name("bool operator< <int>(Box<int>, Box<int>)"), "operator");
  EXPECT_EQ(short_function_name("Guard::operator bool() const"), "Guard::operator");
  EXPECT_EQ(short_function_name("_Znwm"), "operator");
}

TEST(FunctionNames, ANameThatOnlyContainsTheWordOperatorIsKeptWhole) {
  EXPECT_EQ(short_function_name("db::merge_operator::apply(int)"), "db::merge_operator::apply");
  EXPECT_EQ(short_function_name("void operators::add<int>(int)"), "operators::add");
  EXPECT_EQ(short_function_name("Plan::operator_count() const"), "Plan::operator_count");
}

}  // namespace
}  // namespace hindsight
