// The calls of the current round, and what each has returned so far.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>

#include "checkers/history/history.hpp"
#include "workloads/capabilities.hpp"
#include "workloads/scenario.hpp"

namespace hindsight {

/// One step, and once it has run, its stamps and answer. Only the first of a batch has stamps.
struct alignas(64) Record {
  /// What the call found is left in arguments that it does not take: one number in `found_field`,
  /// and a version in `version`. A batch leaves its number in the `version` of its first step. A
  /// list's number is from `list_number`.
  [[no_unique_address]] Step step;
  bool answer = false;
  Time call = 0;
  Time ret = 0;
};
static_assert(sizeof(Record) == 64,
              "a record is to fill one cache line, so `answer` shares the step's padding");

constexpr std::int64_t Step::*found_field(const Signature& operation) {
  return operation.takes_value() ? &Step::expect : &Step::value;
}

constexpr bool finds_number(const Signature& operation) {
  return operation.result >= ResultType::value;
}

/// Where a list is in its lane's listings. That of an empty one may be 0.
constexpr std::int64_t list_number(std::size_t first, std::size_t length) {
  return static_cast<std::int64_t>(first << 32U | length);
}

/// The records of the first call. `records` must not be empty.
template <class AnyRecord>
std::span<AnyRecord> first_call(
    std::span<AnyRecord> records) requires std::is_same_v<std::remove_const_t<AnyRecord>, Record> {
  std::size_t length = 1;
  while (length < std::min(records.size(), batch_limit) &&
         records[length].step.continues(records.front().step))
    ++length;
  return records.first(length);
}

/// An Entry, in numbers that every process reads alike.
struct HeldEntry {
  std::int64_t key;
  std::int64_t value;
  std::int64_t version;
};

/// A run of records that one thread works through. Only that thread writes it during a round.
struct alignas(128) Lane {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  /// Twice the steps that have returned, plus one while the next call is in progress.
  std::atomic<std::uint32_t> progress{0};
  std::uint32_t listed = 0;  ///< How much of its listings those have used.
  bool must_finish = false;  ///< A call of the round waits, so no lane of it may be cut short.
  bool drains = false;       ///< It ends at the first call that finds the collection empty.

  [[nodiscard]] bool is_finished() const {
    return progress.load(std::memory_order_relaxed) == 2 * count;
  }
};

inline constexpr std::size_t setup_lane = 0;
inline constexpr std::size_t closing_lane = 1;
inline constexpr std::size_t first_client_lane = 2;

/// A view of shared memory. The supervisor may `post` a scenario before the worker starts. After
/// that, the worker's thread 0 posts and rewinds, in Phase::preparing only, and each thread fills
/// in its own lane as it runs.
class CallRecord {
 public:
  struct Header {
    std::uint32_t threads;
    std::uint32_t initial_entries;
    std::array<Lane, first_client_lane + thread_limit> lanes;
  };

  CallRecord() = default;
  CallRecord(Header& header, std::span<Record> records, std::span<HeldEntry> entries,
             std::span<ShownEntry> listings)
      : header_(&header), records_(records), entries_(entries), listings_(listings) {}

  [[nodiscard]] std::size_t capacity() const { return records_.size(); }
  /// How many clients the round has.
  [[nodiscard]] std::uint32_t threads() const { return std::min(header_->threads, thread_limit); }

  /// The set-up lane, the closing lane, and then the clients'.
  std::span<Lane> lanes() { return {header_->lanes.data(), first_client_lane + threads()}; }
  [[nodiscard]] std::span<const Lane> lanes() const {
    return {header_->lanes.data(), first_client_lane + threads()};
  }
  std::span<Record> records(const Lane& lane) { return within_bounds(lane); }
  [[nodiscard]] std::span<const Record> records(const Lane& lane) const {
    return within_bounds(lane);
  }

  /// The room for the results of the lane's scans.
  std::span<ShownEntry> listings(const Lane& lane) { return share_of(lane); }
  /// What a finished call of the lane listed.
  [[nodiscard]] std::span<const ShownEntry> listing(const Lane& lane, std::int64_t number) const;

  /// Lays out a round that has not begun.
  void post(const Scenario& scenario);
  /// For rounds whose set-ups are all starts of one long script, which is then copied only once.
  void post_script(std::span<const Step> script);
  /// Lays out a round whose set-up is the first `length` steps of that script, and not its own.
  void post_after_script(std::size_t length, const Scenario& scenario);
  /// Makes the round that is laid out one that has not begun.
  void rewind();
  [[nodiscard]] Scenario scenario() const;

  /// What the structure holds as a soak's round begins.
  void post_initial(std::span<const Entry> entries, const AtomTable& atoms);
  [[nodiscard]] std::span<const HeldEntry> initial() const;

 private:
  [[nodiscard]] std::span<Record> within_bounds(const Lane& lane) const {
    const std::size_t first = std::min<std::size_t>(lane.first, records_.size());
    return records_.subspan(first, std::min<std::size_t>(lane.count, records_.size() - first));
  }

  [[nodiscard]] std::span<ShownEntry> share_of(const Lane& lane) const {
    const std::size_t share = listings_.size() / lanes().size();
    const auto index = static_cast<std::size_t>(&lane - header_->lanes.data());
    return listings_.subspan(std::min(index, lanes().size() - 1) * share, share);
  }

  Header* header_ = nullptr;
  std::size_t script_size_ = 0;
  std::span<Record> records_;
  std::span<HeldEntry> entries_;
  std::span<ShownEntry> listings_;
};

}  // namespace hindsight
