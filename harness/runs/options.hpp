// What the user asks of a run.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <string_view>

#include "harness/board/job.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

using Duration = std::chrono::nanoseconds;

/// Whichever ends first.
struct Budget {
  static constexpr Duration endless = std::chrono::years(100);
  static constexpr std::uint64_t countless = std::numeric_limits<std::int64_t>::max();

  Duration time = std::chrono::seconds(5);
  std::uint64_t rounds = countless;

  /// One of `parts` equal shares. What is unlimited stays so.
  [[nodiscard]] Budget share(std::uint32_t parts) const {
    return {time == endless ? time : time / parts, rounds == countless ? rounds : rounds / parts};
  }
};

enum class Scheduler : std::uint8_t { automatic, native };

struct RunOptions {
  Budget budget;
  Workload workload;
  Scheduler scheduler = Scheduler::automatic;
  std::uint64_t seed = 0;
  Settings settings;
  Duration hang_timeout = std::chrono::seconds(5);
  std::uint32_t cores = 1;
  std::filesystem::path out = "hindsight-out";
  std::filesystem::path save_history;  ///< Or empty.
};

}  // namespace hindsight
