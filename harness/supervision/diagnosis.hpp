// Says what a worker's end means.
#pragma once

#include <cstdint>
#include <string>

#include "harness/board/board.hpp"
#include "harness/failures/failure.hpp"
#include "harness/supervision/worker.hpp"

namespace hindsight {

enum class Outcome : std::uint8_t {
  finished,
  failed,   ///< The structure is at fault.
  refused,  ///< The user's input is.
  lost,     ///< Neither, as far as we can tell.
};

struct Diagnosis {
  Outcome outcome = Outcome::finished;
  FailureKind kind{};
  std::string message;  ///< Not yet printable. Empty for a violation.
};

/// Whether a phase runs none of the structure's code on the harness's threads.
constexpr bool is_harness_phase(Phase phase) {
  return phase == Phase::preparing || phase == Phase::checking;
}

Diagnosis diagnose(const WorkerExit& exit, const Board& board);

}  // namespace hindsight
