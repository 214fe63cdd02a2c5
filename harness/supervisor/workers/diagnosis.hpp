// Says what a worker's end means.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/workers/worker.hpp"

namespace hindsight {

/// From the least to the most telling.
enum class Outcome : std::uint8_t {
  finished,
  slow_teardown,   ///< We did not wait for validate() or the destructor of a large instance.
  lost,            ///< No one is at fault, as far as we can tell.
  own_fault,       ///< Hindsight's own code crashed, in memory that the structure shares.
  uncontrollable,  ///< The structure cannot be run this way.
  refused,         ///< The user's input is at fault.
  failed,          ///< The structure is.
};

struct Diagnosis {
  Outcome outcome = Outcome::finished;
  FailureKind kind{};
  std::string message;  ///< Not yet printable. Empty for a violation.
  std::optional<Phase> overflow_phase =
      std::nullopt;           ///< Set if a controlled thread ran out of stack.
  bool by_sanitizer = false;  ///< The user's own sanitizer reported it.
};

/// Whether a phase runs none of the structure's code on the harness's threads.
constexpr bool is_harness_phase(Phase phase) {
  return phase == Phase::preparing || phase == Phase::checking;
}

Diagnosis diagnose(const WorkerExit& exit, const SharedRecord& shared);

}  // namespace hindsight
