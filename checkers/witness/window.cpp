#include "checkers/witness/window.hpp"

#include <algorithm>
#include <span>

namespace hindsight {
namespace {

/// The returns from `first` up to `end`. Empty if that takes over `most_items`, or if no operation
/// near its start shows a state.
std::optional<Excerpt> window_of(const History& history, std::span<const std::uint32_t> key,
                                 std::size_t first, std::size_t end, std::size_t most_items) {
  const auto op_at = [&](std::size_t place) -> const Operation& {
    return history.operations[key[place]];
  };
  Excerpt part = start_of_key(history, op_at(0).key);
  for (std::size_t place = first; place < key.size(); ++place) {
    if (place >= end && op_at(place).call > op_at(end - 1).ret) continue;
    if (part.items.size() == most_items) return std::nullopt;
    part.items.push_back({op_at(place), key[place]});
  }
  part = cut_tail(part, end - first);
  if (first == 0) return part;
  for (std::size_t anchor = 0; anchor < end - first; ++anchor) {
    // `start_at` must see all that overlaps the anchor, and the earlier returns are left out.
    if (part.items[anchor].op.call <= op_at(first - 1).ret) continue;
    if (auto tail = start_at(part, anchor)) return tail;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Excerpt> find_failing_window(const History& history,
                                           const std::vector<std::uint32_t>& key, std::size_t stuck,
                                           std::size_t length, ExcerptJudge& judge) {
  const auto finished = static_cast<std::size_t>(std::ranges::count_if(
      key, [&](std::uint32_t index) { return !history.operations[index].pending; }));
  // A window has two strides of returns, and room for as many operations that are still open.
  const std::size_t stride = std::max<std::size_t>(1, length / 4);
  const std::size_t windows = (finished + stride - 1) / stride;
  const auto place = static_cast<std::size_t>(std::ranges::find(key, stuck) - key.begin());
  const std::size_t likeliest = std::max<std::size_t>(1, place / stride) - 1;
  for (std::size_t tried = 0; tried < windows && !judge.is_out_of_time(); ++tried) {
    const std::size_t first = (likeliest + tried) % windows * stride;
    auto window = window_of(history, key, first, std::min(first + 2 * stride, finished), length);
    if (window && judge.fails(*window)) return window;
  }
  return std::nullopt;
}

}  // namespace hindsight
