// What the user asks of a run.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>

#include "harness/common/protocol/detectors.hpp"
#include "harness/common/protocol/job.hpp"
#include "harness/supervisor/findings/explanation.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

using Duration = std::chrono::nanoseconds;

/// A time and a number of rounds. It is spent when either is.
struct Budget {
  static constexpr Duration endless = std::chrono::years(100);
  static constexpr std::uint64_t countless = std::numeric_limits<std::int64_t>::max();

  Duration time = std::chrono::seconds(5);
  std::uint64_t rounds = countless;

  [[nodiscard]] bool is_spent() const { return time < std::chrono::microseconds(1) || rounds == 0; }

  // The arithmetic below leaves `endless` and `countless` as they are.

  /// Rounds are rounded up.
  [[nodiscard]] Budget share(std::uint32_t parts, std::uint32_t of) const {
    return {time == endless ? time : time / of * parts,
            rounds == countless ? rounds : (rounds * parts + of - 1) / of};
  }
  [[nodiscard]] Budget less(const Budget& spent) const {
    return {time == endless ? time : time - std::min(time, spent.time),
            rounds == countless ? rounds : rounds - std::min(rounds, spent.rounds)};
  }
  [[nodiscard]] Budget within(const Budget& other) const {
    return {std::min(time, other.time), std::min(rounds, other.rounds)};
  }
};

struct ScenarioFile {
  std::string path;
  std::shared_ptr<const std::string> text;  ///< What it means depends on the structure's model.
};

struct RunOptions {
  Budget budget;
  Workload workload;
  const SchedulerKind* scheduler = nullptr;  ///< Null for `auto`.
  std::uint32_t preemptions = 2;
  std::uint64_t seed = 0;
  Settings settings;
  DetectorOptions detectors;
  bool strict = false;          ///< A pass that left something untested is `unknown`.
  bool allow_unhooked = false;  ///< It may pass although code without hooks does its work.
  Duration hang_timeout = std::chrono::seconds(5);
  Duration shrink_time = std::chrono::seconds(10);
  TraceDetail trace = TraceDetail::brief;
  std::uint32_t cores = 1;
  std::filesystem::path out = "hindsight-out";
  std::filesystem::path save_history;   ///< Or empty.
  std::vector<ScenarioFile> scenarios;  ///< If there are any, they replace the workload.
  bool keep_going = false;
};

}  // namespace hindsight
