#include "workloads/replayed.hpp"

#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/testing/read_text.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

using testing::all_of_model;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(Replayed, AnyHistoryBecomesAScenarioOfAcceptableNumbers) {
  const Capabilities can = all_of_model(&models::map);
  const History history = testing::read_text(R"({"hindsight":1,"initial":[[0,700]]}
    {"thread":"b","op":"get","key":0,"result":700,"call":5,"return":6}
    {"thread":"b","op":"put","key":"x","value":900,"call":1,"return":2}
    {"thread":4,"op":"erase","key":"x","call":1})")
                              .history;
  Scenario scenario = scenario_of(history, can);
  fit(scenario, can);
  const Scenario expected{
      .setup = {{OpKind::insert, 2, 0, 700}},
      .threads = {{{OpKind::erase, 3}}, {{OpKind::put, 3, 0, 900}, {OpKind::get, 2}}},
      .closing = {{OpKind::get, 2}, {OpKind::get, 3}}};
  EXPECT_EQ(scenario, expected);
}

TEST(Replayed, TheOnlyWriterBecomesThreadZero) {
  Capabilities can = all_of_model(&models::set);
  can.single_writer = true;
  Scenario scenario{.threads = {{{OpKind::contains, 2}}, {{OpKind::insert, 2}}}};
  fit(scenario, can);
  EXPECT_EQ(scenario.threads.front().front().kind, OpKind::insert);
}

TEST(Replayed, AScenarioPastTheStructuresLimitsIsRefused) {
  const auto fitting = [](const Capabilities& can) {
    return [can] {
      Scenario scenario{.threads = {{{OpKind::insert, 2}}, {{OpKind::erase, 3}}}};
      fit(scenario, can);
    };
  };
  Capabilities can = testing::only(&models::set, {OpKind::insert});
  EXPECT_THAT(fitting(can), ThrowsMessage<InputError>(HasSubstr("calls 'erase'")));
  can = all_of_model(&models::set);
  can.max_keys = 1;
  EXPECT_THAT(fitting(can), ThrowsMessage<InputError>(HasSubstr("2 keys, past the limit of 1")));
  can.single_writer = true;
  EXPECT_THAT(fitting(can), ThrowsMessage<InputError>(HasSubstr("2 threads that write")));
  can.max_threads = 1;
  EXPECT_THAT(fitting(can), ThrowsMessage<InputError>(HasSubstr("2 threads, past the limit")));
}

}  // namespace
}  // namespace hindsight
