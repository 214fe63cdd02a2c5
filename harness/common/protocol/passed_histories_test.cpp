#include "harness/common/protocol/passed_histories.hpp"

#include <gtest/gtest.h>

#include "checkers/check/checker.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/protocol/transcript.hpp"
#include "workloads/random.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

/// Interleaves the clients at random, and makes up their results.
void make_up_round(CallRecord& calls, Random& random) {
  calls.rewind();
  std::vector<Lane*> stamps;
  for (Lane& lane : calls.lanes()) stamps.insert(stamps.end(), std::size_t{2} * lane.count, &lane);
  random.shuffle(std::span(stamps));
  Time now = 0;
  for (Lane* lane : stamps) {
    const std::uint32_t progress = lane->progress++;
    Record& record = calls.records(*lane)[progress / 2];
    (progress % 2 == 0 ? record.call : record.ret) = now++;
    record.answer = random.one_in(2);
    const Signature& operation = structure_operation(record.step.kind);
    if (finds_number(operation)) record.step.*found_field(operation) = random.between(2, 3);
  }
}

void expect_only_passes_recalled(const Model& model, const Scenario& scenario) {
  SharedRecord shared = SharedRecord::create({.records = 8});
  shared.calls().post(scenario);
  PassedHistories passed(shared.calls(), models::map);
  Transcript transcript(testing::with_every_promise(&model));
  Checker checker;
  Random random(1);
  int recalled = 0;
  int violations = 0;
  for (int round = 0; round < 20'000; ++round) {
    make_up_round(shared.calls(), random);
    const std::optional<std::uint64_t> overlapped = passed.recall();
    transcript.read(shared.calls());
    if (checker.check(transcript.history(), {}).verdict != Verdict::linearizable) {
      ASSERT_FALSE(overlapped) << "round " << round;
      ++violations;
    } else if (overlapped) {
      ASSERT_EQ(overlapped, transcript.overlapped()) << "round " << round;
      ++recalled;
    } else {
      passed.note_pass();
    }
  }
  EXPECT_GT(recalled, 100);
  EXPECT_GT(violations, 100);
}

TEST(PassedHistories, RecallNoRoundThatTheCheckerWouldFail) {
  expect_only_passes_recalled(models::set,
                              {.threads = {{{OpKind::insert, 2}, {OpKind::contains, 3}},
                                           {{OpKind::insert, 3}, {OpKind::erase, 2}},
                                           {{OpKind::contains, 2}}}});
  expect_only_passes_recalled(
      models::map, {.threads = {{{.kind = OpKind::put, .key = 2, .value = 2}, {OpKind::get, 2}},
                                {{.kind = OpKind::put, .key = 2, .value = 3}, {OpKind::get, 2}}}});
  expect_only_passes_recalled(models::set, {.threads = {{{OpKind::insert, 2}, {OpKind::insert, 3}},
                                                        {{OpKind::size}, {OpKind::insert, 4}}}});
}

TEST(PassedHistories, RecallNoRoundThatWasCutShort) {
  SharedRecord shared = SharedRecord::create({.records = 8});
  shared.calls().post({.threads = {{{OpKind::contains, 2}}}});
  PassedHistories passed(shared.calls(), models::map);
  Random random(1);
  make_up_round(shared.calls(), random);
  EXPECT_FALSE(passed.recall());
  passed.note_pass();
  EXPECT_TRUE(passed.recall());
  --shared.calls().lanes()[first_client_lane].progress;
  EXPECT_FALSE(passed.recall());
}

}  // namespace
}  // namespace hindsight
