// Holds a checker against brute force, on histories near the border between the verdicts.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "checkers/history/key_history.hpp"
#include "checkers/history/limits.hpp"
#include "checkers/testing/random_history.hpp"

namespace hindsight::testing {

/// Judges a key, and after a pass fills the order.
using KeyJudge = std::function<Verdict(const KeyHistory& key, WriteOrder& order)>;
using ShapeOfSeed = std::function<HistoryShape(std::uint64_t seed)>;

/// `usual`, times the environment's HINDSIGHT_TEST_EFFORT if that is set.
std::uint64_t trial_count(std::uint64_t usual);

/// Empty if `judge` gives every verdict that brute force does, each of its orders is legal, and
/// both verdicts are common. Otherwise it says what went wrong, on which history.
std::string disagreement(const ShapeOfSeed& shape_of, const KeyJudge& judge, std::uint64_t trials);

}  // namespace hindsight::testing
