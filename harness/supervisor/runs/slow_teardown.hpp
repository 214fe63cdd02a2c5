// Tells a validate() or a destructor that a large instance is too much for from one that is broken.
//
// Deep rounds build instances of up to 100,000 keys, on which a quadratic check takes minutes. So
// after a long set-up it gets only a moment. If it needs more, it is timed on ever shorter parts of
// that set-up. One that is merely slow still takes a while at the largest size that it gets
// through.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

/// Rounds with a longer set-up are to do without their teardown.
struct TeardownLimit {
  std::uint32_t longest_setup = 0;
  std::string note;
};

/// For a round that ended as Outcome::slow_teardown. Nothing unless there is a shorter set-up after
/// which the teardown is slow but ends.
std::optional<TeardownLimit> limit_for_slowness(const SavedRound& round, const Trials& trials);

/// For a failure that the plain build does not have. Nothing unless the stack overflowed in the
/// teardown of a large instance.
std::optional<TeardownLimit> limit_for_overflow(const StageResult& failed);

}  // namespace hindsight
