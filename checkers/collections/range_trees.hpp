// The two segment trees that the stack's rule needs. Each finds items and removes them.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

namespace hindsight {

/// A count for each instant, which can be lowered over a range.
class CountTree {
 public:
  void load(std::span<const std::int32_t> counts) {
    leaves_ = std::bit_ceil(counts.size() + 1);
    least_.assign(2 * leaves_, gone);
    added_.assign(leaves_, 0);
    std::ranges::copy(counts, least_.begin() + static_cast<std::ptrdiff_t>(leaves_));
    for (std::size_t node = leaves_ - 1; node > 0; --node) mend(node);
  }

  /// Takes 1 from the instants from `first` up to, but not including, `end`.
  void lower(std::size_t first, std::size_t end) {
    if (first >= end) return;
    for (std::size_t low = first + leaves_, high = end + leaves_; low < high; low /= 2, high /= 2) {
      if (low % 2 == 1) lower_node(low++);
      if (high % 2 == 1) lower_node(--high);
    }
    for (std::size_t low = (first + leaves_) / 2, high = (end - 1 + leaves_) / 2; low > 0;
         low /= 2, high /= 2) {
      mend(low);
      if (high != low) mend(high);
    }
  }

  /// Visits and removes each instant whose count is at most `most`.
  template <class Visit>
  // NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
  void take(std::int32_t most, const Visit& visit, std::size_t node = 1) {
    if (least_[node] > most) return;
    if (node >= leaves_) {
      least_[node] = gone;
      return visit(static_cast<std::uint32_t>(node - leaves_));
    }
    take(most - added_[node], visit, 2 * node);
    take(most - added_[node], visit, 2 * node + 1);
    mend(node);
  }

 private:
  static constexpr std::int32_t gone = std::numeric_limits<std::int32_t>::max();

  void mend(std::size_t node) {
    least_[node] = std::min(least_[2 * node], least_[2 * node + 1]) + added_[node];
  }
  void lower_node(std::size_t node) {
    --least_[node];
    if (node < leaves_) --added_[node];
  }

  std::size_t leaves_ = 0;
  std::vector<std::int32_t> least_;  // below each node, without what its ancestors add
  std::vector<std::int32_t> added_;
};

/// The last instants of a list of ranges.
class ReachTree {
 public:
  template <class LastOf>
  void load(std::size_t count, const LastOf& last_of) {
    leaves_ = std::bit_ceil(count + 1);
    past_.assign(2 * leaves_, 0);
    for (std::size_t i = 0; i < count; ++i) past_[leaves_ + i] = last_of(i) + 1;
    for (std::size_t node = leaves_ - 1; node > 0; --node) mend(node);
  }

  /// Visits and removes each range that reaches `instant`, of those from `first` up to `end`.
  template <class Visit>
  void take(std::size_t first, std::size_t end, std::uint32_t instant, const Visit& visit) {
    take_below(1, 0, leaves_, {first, end, instant}, visit);
  }

 private:
  struct Query {
    std::size_t first;
    std::size_t end;
    std::uint32_t instant;
  };

  template <class Visit>
  // NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
  void take_below(std::size_t node, std::size_t start, std::size_t width, const Query& query,
                  const Visit& visit) {
    if (past_[node] <= query.instant || start >= query.end || start + width <= query.first) return;
    if (width == 1) {
      past_[node] = 0;
      return visit(start);
    }
    take_below(2 * node, start, width / 2, query, visit);
    take_below(2 * node + 1, start + width / 2, width / 2, query, visit);
    mend(node);
  }

  void mend(std::size_t node) { past_[node] = std::max(past_[2 * node], past_[2 * node + 1]); }

  std::size_t leaves_ = 0;
  std::vector<std::uint32_t> past_;  // the instant after the latest that is reached below a node
};

}  // namespace hindsight
