// The memory that a worker shares with its supervisor. Everything about the current round is
// recorded here as it happens, so that it outlives a crash.
//
// A structure's wild write can reach it, so the supervisor checks every index that it reads.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "checkers/history/history.hpp"
#include "harness/common/protocol/events.hpp"
#include "harness/common/system/descriptor.hpp"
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

/// The supervisor's request. Each level includes the ones before it.
enum class Stop : std::uint8_t { no, after_round, skip_to_closing, now };

enum class Phase : std::uint8_t {
  loading,
  starting_process,
  preparing,  ///< The lanes are being rewritten and mean nothing.
  creating,
  setup,
  clients,
  validating,
  closing,
  checking,
  destroying,
  stopping_process,
};

/// Why the worker ended, by its own account.
enum class Ending : std::uint8_t {
  none,
  finished,
  violation,
  invariant,
  exception,
  exited,  ///< The structure called exit.
  signalled,
  deadlock,
  livelock,
  use_after_free,
  double_free,
  data_race,
  doubtful,        ///< A detector has found something, but cannot be sure.
  uncontrollable,  ///< The structure does something that a controlled scheduler cannot follow.
  refused,         ///< Bad input, such as a plug-in that does not load or a setting out of range.
  broken,          ///< The harness itself could not go on.
  own_fault,       ///< The harness crashed.
};

/// Text of a bounded length, which can be set in a signal handler.
template <std::size_t Capacity>
class FixedText {
 public:
  void set(std::string_view text) { size_ = text.copy(bytes_.data(), Capacity); }
  [[nodiscard]] std::string_view get() const { return {bytes_.data(), std::min(size_, Capacity)}; }

 private:
  std::size_t size_;
  std::array<char, Capacity> bytes_;
};

/// A count with one writer, which others may read at any time.
class SharedCount {
 public:
  [[nodiscard]] std::uint64_t get() const { return value_.load(std::memory_order_relaxed); }
  void set(std::uint64_t value) { value_.store(value, std::memory_order_relaxed); }
  void add(std::uint64_t amount) { set(get() + amount); }
  void raise_to(std::uint64_t value) { set(std::max(get(), value)); }
  /// For the rare count with several writers.
  void add_atomically(std::uint64_t amount) { value_.fetch_add(amount, std::memory_order_relaxed); }

 private:
  std::atomic<std::uint64_t> value_;
};

/// What the rounds so far have covered. All but `rounds` and `undecided` count decided rounds only.
struct Tally {
  SharedCount rounds;
  SharedCount undecided;
  SharedCount operations;
  SharedCount overlapped;  ///< Operations that overlapped another thread's.
  SharedCount results;     ///< Operations that returned something to check.
  SharedCount most_threads;
  SharedCount most_keys;
  SharedCount instances_replaced;
  SharedCount accesses_checked;  ///< For races.
  SharedCount suspensions;       ///< That the other threads got past.
  std::array<SharedCount, structure_operations.size()> by_kind;
};

inline constexpr std::size_t counter_limit = 64;
inline constexpr std::size_t counter_name_limit = 64;

/// The structure's own counters. Each thread has a row, so that counting does not synchronise.
struct CounterTable {
  /// The clients, the maintenance thread, and one row for all that the structure starts itself.
  static constexpr std::size_t rows = thread_limit + 2;

  std::atomic<std::uint32_t> declared;
  std::array<FixedText<counter_name_limit>, counter_limit> names;
  alignas(128) std::array<std::array<SharedCount, counter_limit>, rows> counts;
};

inline constexpr std::size_t setup_lane = 0;
inline constexpr std::size_t closing_lane = 1;
inline constexpr std::size_t first_client_lane = 2;
inline constexpr int no_thread = -1;

/// How far an exhaustive search has got.
struct SearchTally {
  SharedCount scenarios;  ///< Searched up to the bound.
  SharedCount bounds;     ///< How many bounds, from 0 up, are done for the scenario after those.
  SharedCount spins_cut;  ///< Times that a thread was made to give way because it seemed to spin.
};

/// How many of each thing a board has room for.
struct BoardSize {
  std::size_t records = 0;
  std::size_t entries = 0;
  std::size_t events = 0;
  std::size_t allocations = 0;
  std::size_t text = 0;
};

/// Starts as all zero bytes, and is never constructed.
struct BoardHeader {
  BoardSize size;
  alignas(128) std::atomic<Stop> stop;

  alignas(128) std::atomic<Phase> phase;
  SharedCount executions;  ///< Rounds begun, whether or not they count.
  SharedCount round;       ///< The number of the scenario.
  SharedCount instance_seed;
  SharedCount threads_ended;  ///< Real ones, in the rounds before this one.
  std::uint32_t threads;
  std::uint32_t initial_entries;
  Tally tally;

  // Of a controlled round.
  RoundStyle style;
  SharedCount events;
  SharedCount heartbeat;  ///< Rises while the scheduler is in charge but records no events.
  std::uint32_t text_used;
  std::uint32_t allocations;
  std::array<std::uint32_t, task_limit> task_stacks;  ///< Where each unfinished task last stopped.
  SearchTally search;
  bool has_suspended_task;
  TaskId suspended_task;
  std::uint32_t sighting_count;
  std::array<Sighting, 3> sightings;
  FixedText<64> unseen_library;  ///< One that the race detector took to order its callers.

  std::atomic<Ending> ending;
  int ending_thread;  ///< Or no_thread.
  FixedText<4096> ending_message;

  std::array<Lane, first_client_lane + thread_limit> lanes;
  CounterTable counters;
};

/// A mapping of the header and the arrays that follow it.
class Board {
 public:
  /// Pages cost nothing until they are touched.
  static Board create(const BoardSize& size);
  static Board attach(Descriptor file);

  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;
  ~Board();

  BoardHeader* operator->() const { return header_; }
  [[nodiscard]] int descriptor() const { return file_.get(); }

  /// The set-up lane, the closing lane, and then the clients'.
  [[nodiscard]] std::span<Lane> lanes() const;
  [[nodiscard]] std::span<Record> records(const Lane& lane) const;

  /// Lays out a round that has not begun.
  void post(const Scenario& scenario) const;
  /// Makes the round that is laid out one that has not begun.
  void rewind() const;
  [[nodiscard]] Scenario scenario() const;

  void post_initial(std::span<const Entry> entries) const;
  [[nodiscard]] std::span<const Entry> initial() const;

  [[nodiscard]] std::span<Event> event_space() const { return events_; }
  [[nodiscard]] std::span<const Event> events() const;
  [[nodiscard]] Schedule schedule() const;

  /// Does nothing if there is no room.
  void add_allocation(const Allocation& allocation) const;
  [[nodiscard]] std::span<const Allocation> allocations() const;

  /// Returns where the text can be found again, or 0 if there is no room.
  std::uint32_t add_text(std::string_view text) const;
  [[nodiscard]] std::string_view text_at(std::uint32_t position) const;

 private:
  Board(Descriptor file, const BoardSize& size);

  Descriptor file_;
  std::size_t bytes_;
  BoardHeader* header_ = nullptr;
  std::span<Record> records_;
  std::span<Entry> entries_;
  std::span<Event> events_;
  std::span<Allocation> allocations_;
  std::span<char> text_;
};

}  // namespace hindsight
