// Seeded histories of maps with batches, snapshots and best-effort promises.
#pragma once

#include <cstdint>

#include "checkers/history/history.hpp"

namespace hindsight::testing {

/// A few operations on a few keys, legal by construction. Calls of `subject` are common, and it has
/// that promise. The other operations and their promises vary with the seed.
History small_store_history(OpKind subject, PromiseKind promise, std::uint64_t seed);

/// Like `disturb`, but most often has a read show another value that its key had at some time. The
/// calls of each snapshot stay in order.
void disturb_store(History& history, std::uint64_t seed);

}  // namespace hindsight::testing
