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

/// One call, and once it has run, its stamps and answer.
struct alignas(64) Record {
  Step step;  ///< A get that found its key leaves the value and version here.
  Time call = 0;
  Time ret = 0;
  bool answer = false;
};

/// A run of records that one thread works through. Only that thread writes it during a round.
struct alignas(128) Lane {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
  /// Twice the operations that have returned, plus one while the next is in progress.
  std::atomic<std::uint32_t> progress{0};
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
  CallRecord(Header& header, std::span<Record> records, std::span<Entry> entries)
      : header_(&header), records_(records), entries_(entries) {}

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

  /// Lays out a round that has not begun.
  void post(const Scenario& scenario);
  /// For rounds whose set-ups are all starts of one long script, which is then copied only once.
  void post_script(const Steps& script);
  /// Lays out a round whose set-up is the first `length` steps of that script, and not its own.
  void post_after_script(std::size_t length, const Scenario& scenario);
  /// Makes the round that is laid out one that has not begun.
  void rewind();
  [[nodiscard]] Scenario scenario() const;

  /// What the structure holds as a soak's round begins.
  void post_initial(std::span<const Entry> entries);
  [[nodiscard]] std::span<const Entry> initial() const;

 private:
  [[nodiscard]] std::span<Record> within_bounds(const Lane& lane) const {
    const std::size_t first = std::min<std::size_t>(lane.first, records_.size());
    return records_.subspan(first, std::min<std::size_t>(lane.count, records_.size() - first));
  }

  Header* header_ = nullptr;
  std::size_t script_size_ = 0;
  std::span<Record> records_;
  std::span<Entry> entries_;
};

}  // namespace hindsight
