// A finding, and the round that it came from.
#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "checkers/history/history.hpp"
#include "harness/common/protocol/job.hpp"
#include "harness/supervisor/findings/explanation.hpp"
#include "harness/supervisor/findings/plugin_source.hpp"
#include "harness/supervisor/findings/trace.hpp"
#include "workloads/scenario.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

enum class FailureKind : std::uint8_t {
  violation,
  crash,
  exception,
  deadlock,
  hang,
  invariant,
  use_after_free,
  double_free,
  data_race,
  blocked,
};

/// Whether it is a fault in itself, of which other kinds may be only symptoms.
constexpr bool is_memory_error(FailureKind kind) {
  return kind == FailureKind::use_after_free || kind == FailureKind::double_free ||
         kind == FailureKind::data_race;
}

std::string_view name_of(FailureKind kind);
std::optional<FailureKind> parse_failure_kind(std::string_view name);

/// Neither text is printable yet.
struct Failure {
  FailureKind kind{};
  std::string message;
  std::string output;  ///< The end of what the structure printed.
};

/// What it takes to run a round again.
struct RoundOrigin {
  std::string structure;
  PluginSource plugin;
  std::string build;
  Settings settings;
  Detectors detectors;
  std::chrono::nanoseconds hang_timeout{};
  std::string scheduler;
  Workload workload;
  std::uint64_t seed = 0;
  std::uint64_t round = 0;  ///< Counted from 0.
  std::uint64_t instance_seed = 0;
  std::uint64_t shrunk_from = 0;  ///< The size of the first scenario, if shrinking ran to its end.

  /// The best chance of repeating it without a schedule.
  [[nodiscard]] Method real_thread_method() const {
    return scheduler == "jitter" ? Method::jitter : Method::native;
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
};

}  // namespace hindsight
