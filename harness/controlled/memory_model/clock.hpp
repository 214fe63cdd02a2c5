// A vector clock. Its first entries are inline, so that a join mostly takes a few instructions.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace hindsight {

/// A point in one thread's life. Its time rises with each release, and is never 0.
struct Epoch {
  std::int32_t time = 0;
  std::uint16_t entry = 0;  ///< The thread's, in every clock.
};

/// Each entry starts at 0.
class Clock {
 public:
  using Time = std::int32_t;

  [[nodiscard]] Time operator[](std::size_t entry) const {
    if (entry < near_.size()) return near_[entry];
    return entry - near_.size() < far_.size() ? far_[entry - near_.size()] : 0;
  }

  void set(std::size_t entry, Time time) {
    if (entry >= near_.size() + far_.size()) far_.resize(entry + 1 - near_.size());
    (entry < near_.size() ? near_[entry] : far_[entry - near_.size()]) = time;
  }

  void clear() {
    near_ = {};
    far_.clear();
  }

  void join(const Clock& other) {
    const Near copy = other.near_;  // which cannot overlap this one, so the loop is vectorised
    for (std::size_t i = 0; i < near_.size(); ++i) near_[i] = std::max(near_[i], copy[i]);
    if (other.far_.empty()) return;
    far_.resize(std::max(far_.size(), other.far_.size()));
    for (std::size_t i = 0; i < other.far_.size(); ++i) far_[i] = std::max(far_[i], other.far_[i]);
  }

  [[nodiscard]] bool covers(Epoch epoch) const { return epoch.time <= (*this)[epoch.entry]; }

  /// Whether it has reached any of the times of `marks` that are not 0.
  [[nodiscard]] bool covers_any(const Clock& marks) const {
    int covered = 0;
    for (std::size_t i = 0; i < near_.size(); ++i)
      covered |=
          static_cast<int>(marks.near_[i] != 0) & static_cast<int>(marks.near_[i] <= near_[i]);
    for (std::size_t i = 0; i < std::min(far_.size(), marks.far_.size()); ++i)
      covered |= static_cast<int>(marks.far_[i] != 0 && marks.far_[i] <= far_[i]);
    return covered != 0;
  }

 private:
  using Near = std::array<Time, 8>;

  Near near_{};
  std::vector<Time> far_;
};

}  // namespace hindsight
