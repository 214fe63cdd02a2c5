// What a structure can be asked to do.
#pragma once

#include <cstdint>
#include <optional>

#include <string>
#include "checkers/history/model.hpp"
#include "checkers/history/promises.hpp"

namespace hindsight {

/// Libraries reserve 0, 1 and the maximum, so values stay within these, and by default keys too.
inline constexpr std::int64_t smallest_datum = 2;
inline constexpr std::int64_t largest_datum = std::int64_t{1} << 30;

inline constexpr std::uint32_t thread_limit = 1024;
inline constexpr std::uint32_t key_limit = 1'000'000;
inline constexpr std::uint32_t round_operation_limit = 10'000'000;
inline constexpr std::uint32_t addition_limit = ~std::uint32_t{0};
/// Of one scan. A failure file has room for that many in a line, whatever they hold.
inline constexpr std::uint32_t result_entry_limit = 16'384;
/// Of all the scans of a round. Its threads, its set-up and its closing calls have equal shares.
inline constexpr std::size_t round_entry_limit = std::size_t{1} << 24U;

/// Of the keys or values of one batch.
inline constexpr std::size_t batch_limit = 256;
/// Of the snapshots that one thread holds at once.
inline constexpr std::uint8_t snapshot_limit = 8;

/// The keys that a structure accepts, both ends included.
struct KeyRange {
  std::int64_t lowest = smallest_datum;
  std::int64_t highest = largest_datum;

  [[nodiscard]] constexpr bool contains(std::int64_t key) const {
    return lowest <= key && key <= highest;
  }
  /// One less than how many they are.
  [[nodiscard]] constexpr std::uint64_t span() const { return offset_of(highest); }
  [[nodiscard]] constexpr std::uint64_t offset_of(std::int64_t key) const {
    return static_cast<std::uint64_t>(key) - static_cast<std::uint64_t>(lowest);
  }
  [[nodiscard]] constexpr std::int64_t at(std::uint64_t offset) const {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(lowest) + offset);
  }
  /// "between 2 and 2^30"
  [[nodiscard]] std::string text() const;

  bool operator==(const KeyRange&) const = default;
};

struct Capabilities {
  const Model* model = nullptr;
  OpSet operations;
  OpSet with_results;
  bool single_writer = false;  ///< Only thread 0, which also does the set-up, may write.
  std::uint32_t max_keys = key_limit;
  std::uint32_t max_threads = thread_limit;
  /// Of the calls in an instance's life that may add a key or a value.
  std::uint32_t max_additions = addition_limit;
  bool keep_threads = false;  ///< Every round on real threads has the same ones.
  PromiseTable promises;
  bool unique_inserts = false;  ///< No insert may be of a key that could be present.
  bool present_erases = false;  ///< No erase may be of a key that could be absent.
  KeyRange keys;

  // Of a collection, whose `max_keys` counts values.
  std::uint32_t max_producers = thread_limit;
  std::uint32_t max_consumers = thread_limit;
  bool pushes_fail = false;  ///< It states no capacity, and a push has been seen to fail.

  /// Whether it has the operation, and threads may call that.
  [[nodiscard]] bool may_overlap(OpKind kind) const {
    return operations.has(kind) && !promises.alone.has(kind);
  }
  [[nodiscard]] bool returns_lists() const;
  /// Whether it has batches, snapshots or `reopen`.
  [[nodiscard]] bool has_compound_calls() const;
  /// The operations that keep their promise even if they never find or add anything.
  [[nodiscard]] OpSet may_do_nothing() const;
  [[nodiscard]] bool has_waits() const;
  [[nodiscard]] Capabilities without_waits() const;

  /// The first of its operations on one key that has this effect.
  [[nodiscard]] std::optional<OpKind> first_that(Effect effect) const;
  /// The operation that set-up adds keys with. Threads may call it too.
  [[nodiscard]] std::optional<OpKind> adder() const;
  /// The operation whose result says the most about a key. A read, if there is one.
  [[nodiscard]] std::optional<OpKind> closing_read() const;
  /// Likewise, of the reads that threads may call.
  [[nodiscard]] std::optional<OpKind> overlapping_read() const;
  /// `max_threads`, or 1 if other threads could do nothing.
  [[nodiscard]] std::uint32_t usable_threads() const;
};

}  // namespace hindsight
