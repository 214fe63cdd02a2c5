#include "harness/common/protocol/passed_histories.hpp"

#include <xxhash.h>
#include <algorithm>
#include <array>
#include <cstring>
#include <map>
#include <numeric>
#include <utility>

namespace hindsight {
namespace {

template <class Number>
char* put(char* text, Number number) {
  std::memcpy(text, &number, sizeof number);
  return text + sizeof number;
}

}  // namespace

PassedHistories::PassedHistories(const CallRecord& calls, const Model& model) : record_(calls) {
  OpSet listing_kinds;
  for (const Signature& operation : model.operations)
    listing_kinds.set(operation.kind, operation.returns_list());
  std::vector<const Record*> records;
  bool has_parts = true;
  for (const Lane& lane : calls.lanes()) {
    for (const Record& record : calls.records(lane)) {
      const Signature& operation = structure_operation(record.step.kind);
      if (lane.drains || operation.waits || record.step.batch != 0 ||
          listing_kinds.has(record.step.kind) || records.size() == most_calls) {
        return;
      }
      has_parts = has_parts && operation.extent == Extent::key;
      records.push_back(&record);
    }
  }
  std::map<std::int64_t, std::vector<const Record*>> by_key;
  for (const Record* record : records) by_key[has_parts ? record->step.key : 0].push_back(record);
  for (const auto& [key, records_of_key] : by_key) {
    Part& part = parts_.emplace_back();
    std::size_t size = 0;
    for (const Record* record : records_of_key) {
      const Signature& operation = structure_operation(record->step.kind);
      const bool finds = finds_number(operation);
      part.calls |= 1U << calls_.size();
      calls_.push_back({record, finds ? found_field(operation) : nullptr});
      size += sizeof(CallSet) + (finds ? 2 * sizeof(std::int64_t) : 0);
    }
    part.text.resize(size);
  }
}

std::optional<std::uint64_t> PassedHistories::describe_round() {
  if (calls_.empty() || !std::ranges::all_of(record_.lanes(), &Lane::is_finished))
    return std::nullopt;

  // By stamp: the calls that have returned, and above those bits, how many they are.
  constexpr std::uint64_t one_return = std::uint64_t{1} << most_calls;
  std::array<std::uint64_t, 2 * most_calls> returned;  // NOLINT: only the round's stamps are set
  const auto stamp_of = [&](Time time) { return static_cast<std::size_t>(time) % returned.size(); };
  std::uint64_t seen = 0;
  std::uint64_t bit = 1;
  for (const Call& call : calls_) {
    const std::size_t start = stamp_of(call.record->call);
    const std::size_t end = stamp_of(call.record->ret);
    returned[start] = 0;
    returned[end] = one_return + std::exchange(bit, 2 * bit);
    seen |= std::uint64_t{1} << start | std::uint64_t{1} << end;
  }
  // A structure that writes out of bounds may have changed a stamp.
  const std::size_t stamps = 2 * calls_.size();
  if (seen != ~std::uint64_t{0} >> (returned.size() - stamps)) return std::nullopt;
  std::partial_sum(returned.data(), returned.data() + stamps, returned.data());

  std::uint64_t overlapped = 0;
  const Call* call = calls_.data();
  for (Part& part : parts_) {
    char* text = part.text.data();
    const CallSet members = part.calls;
    for (CallSet left = members; left != 0; left &= left - 1, ++call) {
      const Record& record = *call->record;
      const std::size_t start = stamp_of(record.call);
      const bool is_first_open = returned[start] / one_return * 2 == start;
      overlapped += is_first_open && record.ret == record.call + 1 ? 0 : 1;
      // No call precedes itself, so its own bit is free for its answer.
      const CallSet word =
          (static_cast<CallSet>(returned[start]) & members) | (record.answer ? left & -left : 0);
      const std::int64_t Step::*const found = call->found;
      text = put(text, word);
      if (found != nullptr) text = put(put(text, record.step.*found), record.step.version);
    }
  }
  return overlapped;
}

std::optional<std::uint64_t> PassedHistories::recall() {
  const std::optional<std::uint64_t> overlapped = describe_round();
  is_described_ = overlapped.has_value();
  const auto has_passed = [](const Part& part) { return part.passed.contains(part.text); };
  return is_described_ && std::ranges::all_of(parts_, has_passed) ? overlapped : std::nullopt;
}

void PassedHistories::note_pass() {
  if (!is_described_) return;
  for (Part& part : parts_) {
    if (part.passed.size() < most_passes / parts_.size()) part.passed.insert(part.text);
  }
}

std::size_t PassedHistories::TextHash::operator()(const std::string& text) const {
  return XXH3_64bits(text.data(), text.size());
}

}  // namespace hindsight
