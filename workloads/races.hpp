// What threads do at a *turning point*: a place in a long script where the next operation does
// something rare, such as a split, a resize or the freeing of a batch.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "workloads/contents.hpp"
#include "workloads/long_script.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

inline constexpr std::size_t longest_run = 640;
/// Of one thread: the rare call, and a run on each side of it.
inline constexpr std::size_t most_race_calls = 1 + 2 * longest_run;
inline constexpr std::size_t most_race_closing_reads = 1024;

struct TurningPoint {
  std::span<const Step> upcoming;      ///< The rest of the script. The first is the rare one.
  std::vector<std::int64_t> related;   ///< Keys whose memory that operation touches.
  std::span<const std::int64_t> keys;  ///< All that may be used, ascending. Its key is among them.
  const Contents& contents;            ///< Just before it.
};

/// One thread starts with the rare call, and the others race it. The set-up is left empty.
/// `operations` is for each thread, or 0 to let that vary.
void draw_race(const TurningPoint& point, std::uint32_t threads, std::uint32_t operations,
               const Capabilities& can, StepMaker maker, Random& random, Scenario& scenario);

/// Reads of up to `count` neighbouring keys, around `keys[middle]`.
void read_around(std::span<const std::int64_t> keys, std::size_t middle, std::size_t count,
                 const Capabilities& can, StepMaker& maker, Steps& reads);

}  // namespace hindsight
