// The character of a round, drawn before any of its operations.
#pragma once

#include <array>
#include <cstdint>

#include "workloads/capabilities.hpp"
#include "workloads/random.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

inline constexpr std::uint32_t most_threads_unasked = 16;
inline constexpr std::uint32_t most_operations_unasked = 512;
inline constexpr std::uint32_t most_keys_unasked = 1024;
/// Calls of promised operations in a round's set-up and before its closing reads, in all.
inline constexpr std::uint32_t most_extra_calls_alone = 4;

struct RoundSize {
  std::uint32_t threads = 0;
  std::uint32_t operations = 0;  ///< Per thread.
  std::uint32_t keys = 0;
};

/// How likely each operation is, by OpKind.
using Mix = std::array<std::uint32_t, callable_operations.size()>;

enum class KeyChoice : std::uint8_t { uniform, hot, zipf, ascending };

struct Plan {
  RoundSize size;
  bool uneven = false;  ///< Threads may have fewer operations than `size` says.
  KeyChoice key_choice = KeyChoice::uniform;
  std::uint32_t filled_percent = 0;  ///< The share of keys that the set-up adds,
  std::uint32_t erased_percent = 0;  ///< and the share of those that it erases again.
  Mix early_mix{};                   ///< For the first half of each thread's operations.
  Mix late_mix{};
};

/// No round of this workload is larger in any respect.
RoundSize largest_round(const Workload& workload, const Capabilities& can);

/// Each mix has some operation of the structure's.
Plan draw_plan(const Workload& workload, const Capabilities& can, std::uint64_t round,
               Random& random);

}  // namespace hindsight
