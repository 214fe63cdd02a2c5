// The table of schedulers. The options, the completion, `auto` and the summary all read it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>
#include <string_view>

#include "workloads/workload.hpp"

namespace hindsight {

enum class Threading : std::uint8_t {
  real,             ///< On the plain build.
  real_with_hooks,  ///< On the instrumented build.
  sampled,          ///< Controlled. It draws schedules for as long as it is given.
  enumerated,       ///< Controlled. One worker runs each schedule of a scenario once, and stops.
};

struct SchedulerKind {
  std::string_view name;
  Threading threading;
  std::string_view help;              ///< Empty if users cannot ask for it.
  Scale scale = Scale::mostly_small;  ///< Of its scenarios, if it is controlled.

  [[nodiscard]] constexpr bool needs_hooks() const { return threading != Threading::real; }
  [[nodiscard]] constexpr bool is_controlled() const {
    return threading == Threading::sampled || is_enumerated();
  }
  [[nodiscard]] constexpr bool is_enumerated() const { return threading == Threading::enumerated; }
  [[nodiscard]] constexpr bool is_offered() const { return !help.empty(); }
};

// A controlled one also needs a line in controlled/search/search.cpp, and round_sources.hpp says
// what `auto` gives each.
inline constexpr std::array scheduler_kinds{
    SchedulerKind{"conflicts", Threading::sampled,
                  "pauses a thread where its calls meet another's"},
    SchedulerKind{"random", Threading::sampled, "draws the next thread"},
    SchedulerKind{"pct", Threading::sampled, "goes by priorities of threads"},
    SchedulerKind{"pos", Threading::sampled, "goes by priorities of steps"},
    SchedulerKind{"exhaustive", Threading::enumerated, "tries each order up to a bound",
                  Scale::tiny},
    SchedulerKind{"jitter", Threading::real_with_hooks, "pauses real threads at random"},
    SchedulerKind{"native", Threading::real, "leaves real threads alone"},
    SchedulerKind{"stored schedule", Threading::enumerated, ""},
};

/// Throws std::invalid_argument for a name that is not in the table.
constexpr const SchedulerKind* scheduler_named(std::string_view name) {
  const auto* kind = std::ranges::find(scheduler_kinds, name, &SchedulerKind::name);
  if (kind == scheduler_kinds.end()) throw std::invalid_argument("there is no such scheduler");
  return kind;
}

constexpr std::size_t index_of(const SchedulerKind* scheduler) {
  return static_cast<std::size_t>(scheduler - scheduler_kinds.data());
}

/// Those that the supervisor picks for a purpose of its own.
namespace schedulers {
inline constexpr const SchedulerKind* conflicts = scheduler_named("conflicts");
inline constexpr const SchedulerKind* random = scheduler_named("random");
inline constexpr const SchedulerKind* pct = scheduler_named("pct");
inline constexpr const SchedulerKind* exhaustive = scheduler_named("exhaustive");
inline constexpr const SchedulerKind* jitter = scheduler_named("jitter");
inline constexpr const SchedulerKind* native = scheduler_named("native");
inline constexpr const SchedulerKind* stored = scheduler_named("stored schedule");
}  // namespace schedulers

}  // namespace hindsight
