#include "harness/common/protocol/transcript.hpp"

#include <gtest/gtest.h>
#include <hindsight/plugin.h>

#include "checkers/formats/writer.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "workloads/testing/capabilities.hpp"

namespace hindsight {
namespace {

/// Stamps a client's records with consecutive pairs of `times`. An odd one out is a pending call.
void stamp(SharedRecord& shared, std::size_t thread, const std::vector<Time>& times) {
  Lane& lane = shared.calls().lanes()[first_client_lane + thread];
  for (std::size_t i = 0; i < times.size(); ++i) {
    Record& record = shared.calls().records(lane)[i / 2];
    (i % 2 == 0 ? record.call : record.ret) = times[i];
    record.answer = true;
  }
  lane.progress = static_cast<std::uint32_t>(times.size());
}

TEST(Operations, HaveTheCodesOfThePlugInInterface) {
  for (const auto& [kind, code] : {std::pair{OpKind::insert, HINDSIGHT_INSERT},
                                   {OpKind::erase, HINDSIGHT_ERASE},
                                   {OpKind::contains, HINDSIGHT_CONTAINS},
                                   {OpKind::put, HINDSIGHT_PUT},
                                   {OpKind::get, HINDSIGHT_GET},
                                   {OpKind::cas, HINDSIGHT_CAS}}) {
    EXPECT_EQ(structure_operation(kind).kind, kind);
    EXPECT_EQ(structure_operation(kind).abi_code, static_cast<std::uint64_t>(code));
  }
}

TEST(Transcript, KeepsWhatBeganInOrderOfCall) {
  SharedRecord shared = SharedRecord::create({.records = 8});
  const Scenario scenario{
      .threads = {{{OpKind::insert, 2}, {OpKind::erase, 2}, {OpKind::insert, 3}},
                  {{OpKind::contains, 2}}},
      .closing = {{OpKind::contains, 2}}};
  shared.calls().post(scenario);
  stamp(shared, 0, {100, 110, 130});
  stamp(shared, 1, {105, 120});
  Transcript transcript(testing::all_of_model(&models::set));
  transcript.read(shared.calls());
  EXPECT_EQ(history_text(transcript.history()), R"({"hindsight":1,"model":"set"}
{"thread":0,"op":"insert","key":2,"result":true,"call":0,"return":10}
{"thread":1,"op":"contains","key":2,"result":true,"call":5,"return":20}
{"thread":0,"op":"erase","key":2,"call":30,"return":null}
)");
  EXPECT_EQ(shared.calls().scenario(), scenario);
}

TEST(Transcript, CountsOnlyOperationsThatReallyOverlapped) {
  SharedRecord shared = SharedRecord::create({.records = 9});
  shared.calls().post({.threads = {3, Steps(3, {OpKind::contains, 2})}});
  stamp(shared, 0, {0, 10, 11, 12, 40, 50});
  stamp(shared, 1, {1, 2, 3, 4, 50, 60});
  stamp(shared, 2, {20, 21, 21, 22, 70, 71});
  Transcript transcript(testing::all_of_model(&models::set));
  transcript.read(shared.calls());
  EXPECT_EQ(transcript.overlapped(), 3U);
}

TEST(Transcript, SurvivesAWildWrite) {
  SharedRecord shared = SharedRecord::create({.records = 2});
  shared.calls().post({.threads = {{{OpKind::insert, 2}, {OpKind::insert, 3}}}});
  stamp(shared, 0, {1, 2, 3, 4});
  shared.calls().records(shared.calls().lanes()[first_client_lane])[0].step.kind = OpKind{200};
  auto& header = *reinterpret_cast<CallRecord::Header*>(
      reinterpret_cast<char*>(shared.calls().lanes().data()) - offsetof(CallRecord::Header, lanes));
  header.threads = header.initial_entries = header.lanes[first_client_lane].count = ~0U;
  shared.calls().lanes()[setup_lane].first = shared.calls().lanes()[setup_lane].progress = ~0U;
  Transcript transcript(testing::all_of_model(&models::set));
  transcript.read(shared.calls());
  EXPECT_EQ(transcript.history().operations.size(), 1U);
}

}  // namespace
}  // namespace hindsight
