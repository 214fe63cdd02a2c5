// What a structure can be asked to do.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "checkers/history/model.hpp"

namespace hindsight {

/// Libraries reserve 0, 1 and the maximum, so generated keys and values stay within these.
inline constexpr std::int64_t smallest_datum = 2;
inline constexpr std::int64_t largest_datum = std::int64_t{1} << 30;

inline constexpr std::uint32_t thread_limit = 1024;
inline constexpr std::uint32_t key_limit = 1'000'000;
inline constexpr std::uint32_t round_operation_limit = 10'000'000;

struct OpSet {
  std::uint32_t bits = 0;

  [[nodiscard]] bool has(OpKind kind) const { return (bits & bit(kind)) != 0; }
  void add(OpKind kind) { bits |= bit(kind); }

 private:
  static std::uint32_t bit(OpKind kind) { return 1U << static_cast<unsigned>(kind); }
};

struct Capabilities {
  const Model* model = nullptr;
  OpSet operations;
  OpSet with_results;
  bool single_writer = false;  ///< Only thread 0, which also does the set-up, may write.
  std::uint32_t max_keys = key_limit;
  std::uint32_t max_threads = thread_limit;
  bool states_max_keys = false;

  /// The first of its operations that has this effect.
  [[nodiscard]] std::optional<OpKind> first_that(Effect effect) const;
  /// The operation that set-up adds keys with.
  [[nodiscard]] std::optional<OpKind> adder() const;
  /// The operation whose result says the most about a key. A read, if there is one.
  [[nodiscard]] std::optional<OpKind> closing_read() const;
  /// `max_threads`, or 1 if other threads could do nothing.
  [[nodiscard]] std::uint32_t usable_threads() const;
  /// Why no run could test anything, if that is so.
  [[nodiscard]] std::optional<std::string> why_untestable() const;
};

}  // namespace hindsight
