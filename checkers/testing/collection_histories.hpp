// Seeded histories of collections, and their oracle, which shares no code with the checkers.
#pragma once

#include <cstdint>

#include "checkers/history/history.hpp"
#include "checkers/models/collections.hpp"

namespace hindsight::testing {

struct CollectionShape {
  const Model* model = &models::queue;
  int operations = 8;
  int threads = 3;
  int longest = 4;  ///< The most ticks before, and after, an operation takes effect.
  int values = 0;   ///< How many to choose from; 0 makes each distinct.
  int initial = 0;
  int push_percent = 50;
  int peek_percent = 0;
  int pending_percent = 0;
  PromiseTable promises;
  int batch_percent = 0;
  int closing_calls = 0;  ///< By the closing thread, once the others have returned.
  int miss_percent = 0;   ///< Removals that stop, as if there were nothing more to remove.
};

/// Unless it has misses, linearizable by construction, even with every promise atomic.
History random_collection_history(const CollectionShape& shape, std::uint64_t seed);

/// A few operations, with each trait varied by the seed, near the border between the verdicts.
History border_collection_history(const Model* model, std::uint64_t seed);

/// The same with batches, closing calls, and promises that may be weak or best-effort.
History border_batch_history(const Model* model, std::uint64_t seed);

/// Tries every order. For up to 64 operations and values of weak batches, few of them open at once.
bool brute_force_collection(const History& history);

}  // namespace hindsight::testing
