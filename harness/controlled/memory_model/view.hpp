// The vector clock of weak memory. It has a fixed size, so that a join takes a few instructions.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace hindsight {

/// A time for each *lane*. Each thread has a lane, and the last counts seq_cst fences.
struct View {
  using Time = std::int16_t;
  static constexpr std::size_t lanes = 16;
  static constexpr std::size_t seq_cst_lane = lanes - 1;
  static constexpr Time never = std::numeric_limits<Time>::max();

  alignas(16) std::array<Time, lanes> times{};

  static constexpr View filled(Time time) {
    View view;
    view.times.fill(time);
    return view;
  }

  void join(const View& other) {
    const View copy = other;  // which cannot overlap this one, so the loop is vectorised
    for (std::size_t lane = 0; lane < lanes; ++lane)
      times[lane] = std::max(times[lane], copy.times[lane]);
  }

  /// Whether it has reached the time of `other` in any lane.
  [[nodiscard]] bool covers_any(const View& other) const {
    Time covered = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane)
      covered = static_cast<Time>(covered | (other.times[lane] <= times[lane] ? 1 : 0));
    return covered != 0;
  }
};

}  // namespace hindsight
