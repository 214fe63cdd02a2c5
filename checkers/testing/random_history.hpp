// Seeded histories for tests and benchmarks.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/history.hpp"
#include "checkers/testing/every_model.hpp"

namespace hindsight::testing {

struct HistoryShape {
  const Model* model = &models::set;
  int operations = 8;
  int threads = 3;
  int keys = 1;
  int values = 0;           ///< How many to choose from; 0 makes each distinct.
  int longest = 4;          ///< The most ticks before, and after, an operation takes effect.
  int pending_percent = 0;  ///< Half of these never take effect.
  int blind_percent = 0;    ///< Writes that report no result.
  bool starts_filled = false;
  std::vector<OpKind> kinds;  ///< To choose from; empty for all that the model has on one key.
  int stall_percent = 0;      ///< Operations that take 20 times as long, as if descheduled.
  int scan_width = 0;         ///< In keys; 0 for any.
  int largest_batch = 3;
  int loss_percent = 0;  ///< Operations before which some entry vanishes, as from a cache.
};

/// A few operations, with each trait of the shape varied by the seed.
HistoryShape small_shape(const Model* model, std::uint64_t seed);

/// The same for a set or a map with several keys, multi-key operations and some weak promises.
History small_multikey_history(std::uint64_t seed);

/// Linearizable by construction: each operation takes effect at some moment of its interval.
History random_history(const HistoryShape& shape, std::uint64_t seed);

/// Changes one result or moves one interval, which leaves the history near the border between the
/// verdicts, on either side.
void disturb(History& history, std::uint64_t seed);

/// A random history, disturbed once or twice.
History border_history(const HistoryShape& shape, std::uint64_t seed);

}  // namespace hindsight::testing
