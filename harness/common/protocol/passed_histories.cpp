#include "harness/common/protocol/passed_histories.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <map>

namespace hindsight {

PassedHistories::PassedHistories(const CallRecord& calls) : record_(calls) {
  std::vector<const Record*> records;
  bool has_parts = true;
  for (const Lane& lane : calls.lanes()) {
    for (const Record& record : calls.records(lane)) {
      const Signature& operation = structure_operation(record.step.kind);
      if (lane.drains || operation.waits || operation.result == ResultType::entries ||
          records.size() == most_calls) {
        return;
      }
      has_parts = has_parts && operation.extent == Extent::key;
      records.push_back(&record);
    }
  }
  std::map<std::int64_t, std::vector<const Record*>> by_key;
  for (const Record* record : records) by_key[has_parts ? record->step.key : 0].push_back(record);
  for (const auto& [key, part] : by_key) {
    std::size_t size = 2 * part.size();
    for (const Record* record : part) {
      const Signature& operation = structure_operation(record->step.kind);
      const bool finds = finds_number(operation);
      calls_.push_back({record, finds ? found_field(operation) : nullptr, parts_.size(), size});
      size += 1 + (finds ? 2 * sizeof(std::int64_t) : 0);
    }
    parts_.emplace_back(size, '\0');
  }
}

std::optional<std::uint64_t> PassedHistories::describe_round() {
  const auto is_finished = [](const Lane& lane) {
    return lane.progress.load(std::memory_order_relaxed) == 2 * lane.count;
  };
  if (calls_.empty() || !std::ranges::all_of(record_.lanes(), is_finished)) return std::nullopt;

  const std::size_t stamps = 2 * calls_.size();
  std::array<std::uint8_t, 2 * most_calls> call_at{};
  std::uint64_t seen = 0;
  for (std::size_t number = 0; number < calls_.size(); ++number) {
    const Call& call = calls_[number];
    for (const Time time : {call.record->call, call.record->ret}) {
      const std::size_t stamp = std::min(static_cast<std::size_t>(time), call_at.size() - 1);
      call_at[stamp] = static_cast<std::uint8_t>(number);
      seen |= std::uint64_t{1} << stamp;
    }
    char* const result = &parts_[call.part][call.result];
    *result = call.record->answer ? 1 : 0;
    if (call.found == nullptr) continue;
    const std::array found{call.record->step.*call.found, call.record->step.version};
    std::memcpy(result + 1, found.data(), sizeof found);
  }
  // A structure that writes out of bounds may have changed a stamp.
  if (seen != ~std::uint64_t{0} >> (call_at.size() - stamps)) return std::nullopt;

  std::array<std::uint8_t, most_calls> filled{};  // by part
  std::uint64_t alone = 0;
  std::uint64_t open = 0;  // a bit for each call
  std::uint64_t only_open = 0;
  for (std::size_t stamp = 0; stamp < stamps; ++stamp) {
    const std::uint8_t number = call_at[stamp];
    const std::size_t part = calls_[number].part;
    parts_[part][filled[part]++] = static_cast<char>(number);
    const std::uint64_t bit = std::uint64_t{1} << number;
    alone += only_open == bit ? 1 : 0;
    only_open = open == 0 ? bit : 0;
    open ^= bit;
  }
  return calls_.size() - alone;
}

std::optional<std::uint64_t> PassedHistories::recall() {
  const std::optional<std::uint64_t> overlapped = describe_round();
  is_described_ = overlapped.has_value();
  const auto has_passed = [this](const std::string& part) { return passed_.contains(part); };
  return is_described_ && std::ranges::all_of(parts_, has_passed) ? overlapped : std::nullopt;
}

void PassedHistories::note_pass() {
  if (is_described_ && passed_.size() < most_parts) passed_.insert(parts_.begin(), parts_.end());
}

}  // namespace hindsight
