// A part of a key that shows its violation, for a key too long to work on within the memory limit.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "checkers/witness/excerpt_judge.hpp"

namespace hindsight {

/// Tries overlapping stretches of about `length` operations, starting with the one around `stuck`.
/// Each is the key after `cut_tail` and `start_at`, so one that fails proves that the key does.
/// `key` is from `in_order_of_return`.
std::optional<Excerpt> find_failing_window(const History& history,
                                           const std::vector<std::uint32_t>& key, std::size_t stuck,
                                           std::size_t length, ExcerptJudge& judge);

}  // namespace hindsight
