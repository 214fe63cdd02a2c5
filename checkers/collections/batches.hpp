// Restates a collection's batches as pushes and pops of single values, each with its batch's
// interval. That says all that a weak promise does. Of an atomic one it leaves out that the values
// go together and in order, so a history that fails this way fails as it is.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"

namespace hindsight {

bool has_batches(const History& history);
bool has_atomic_batches(const History& history);

/// For a check that may give up early if `history` has atomic batches, since another will follow.
/// Once split, their values have far more orders than they allow.
CheckLimits brief_limits(const History& history, CheckLimits limits);

/// The first batch that returned more than it was given or asked for.
std::optional<std::size_t> first_overlong_batch(const History& history);

struct Unbatched {
  History history;
  std::vector<std::uint32_t> origins;  ///< Of its operations.
};

enum class Splitting : std::uint8_t { all, only_weak };

/// No batch may be overlong.
Unbatched split_batches(const History& history, Splitting splitting);

/// How many values a push_many added. One that is pending is taken to add them all if it adds any,
/// but for the last few that `next_guess` has it leave out.
std::size_t values_added(const History& history, const EntryLists& lists, const Operation& push);

/// A check tries no more guesses than this, and is then `unknown`.
inline constexpr int most_guesses = 1024;

/// Moves on to the next guess at how many values each pending batch of the collection at `key` left
/// out, which is kept as its `version`. False after the last.
bool next_guess(History& history, Atom key);

}  // namespace hindsight
