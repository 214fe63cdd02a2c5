// A failure, and the round that it came from.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "checkers/history/history.hpp"
#include "harness/common/protocol/detectors.hpp"
#include "harness/common/protocol/failure_kinds.hpp"
#include "harness/common/protocol/job.hpp"
#include "harness/supervisor/findings/explanation.hpp"
#include "harness/supervisor/findings/machines.hpp"
#include "harness/supervisor/findings/order_advice.hpp"
#include "harness/supervisor/findings/plugin_source.hpp"
#include "harness/supervisor/findings/trace.hpp"
#include "workloads/scenario.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

/// Neither text is printable yet.
struct Failure {
  FailureKind kind{};
  std::string message;
  std::string output;      ///< The end of what the structure printed.
  bool timed_out = false;  ///< It showed only once the hang timeout had passed. Not stored.
  std::uint64_t threads_ended = 0;  ///< Real ones, in its process before it. Not stored.
  bool by_sanitizer = false;        ///< Not stored: a replay diagnoses its own failure.
};

/// What it takes to run a round again.
struct RoundOrigin {
  std::string structure;
  PluginSource plugin;
  std::string build;
  Settings settings;
  DetectorOptions detectors;
  std::chrono::nanoseconds hang_timeout{};
  std::string scheduler;
  Workload workload;
  std::uint64_t seed = 0;
  std::uint64_t round = 0;  ///< Counted from 0.
  std::uint64_t instance_seed = 0;
  std::uint64_t shrunk_from = 0;  ///< The size of the first scenario, if shrinking ran to its end.

  /// The best chance of repeating it without a schedule.
  [[nodiscard]] const SchedulerKind* real_thread_scheduler() const {
    return scheduler == schedulers::jitter->name ? schedulers::jitter : schedulers::native;
  }
};

/// A round as a file keeps it. A file from another source has only the history.
struct SavedRound {
  History history;
  std::optional<RoundOrigin> origin;
  std::optional<Scenario> scenario;  ///< Also has the operations that never began.
  std::optional<Failure> failure;
  std::optional<Schedule> schedule;
  std::optional<Trace> trace;  ///< Not stored: the explanation is made from it.
  Explanation explanation;
  WitnessOutline witness;  ///< Kept only for a user's own object, whose model is in its plug-in.
  OtherMachines other_machines;
  OrderAdvice advice;

  /// A round on real threads counts as the plainest.
  [[nodiscard]] MemoryModel memory_model() const {
    return schedule ? schedule->memory_model() : MemoryModel::sequential;
  }
};

}  // namespace hindsight
