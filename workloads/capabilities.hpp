// What a structure can be asked to do.
#pragma once

#include <cstdint>
#include <optional>

#include "checkers/history/model.hpp"
#include "checkers/history/promises.hpp"

namespace hindsight {

/// Libraries reserve 0, 1 and the maximum, so generated keys and values stay within these.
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

  // Of a collection, whose `max_keys` counts values.
  std::uint32_t max_producers = thread_limit;
  std::uint32_t max_consumers = thread_limit;
  bool pushes_fail = false;  ///< It states no capacity, and a push has been seen to fail.

  /// Whether it has the operation, and threads may call that.
  [[nodiscard]] bool may_overlap(OpKind kind) const {
    return operations.has(kind) && !promises.alone.has(kind);
  }
  [[nodiscard]] bool lists_entries() const;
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
