#include "harness/controlled/deep/scout.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

namespace hindsight {
namespace {

constexpr std::size_t place_slots = 1U << 14U;
constexpr std::size_t line_slots = 1U << 15U;
/// Ordinary rounds have set-ups of up to about this many operations, and so reach such code
/// already.
constexpr std::uint32_t shallow = 12;

}  // namespace

void Scout::start(std::size_t operations, std::uint64_t seed) {
  random_ = Random(seed);
  places_.resize(place_slots);
  for (const std::uint32_t slot : reached_) places_[slot] = {};
  reached_.clear();
  reached_.reserve(place_slots / 2);
  last_writers_.assign(line_slots, 0);
  related_.assign(operations, {});
}

void Scout::note_place(std::uint64_t pc) {
  for (auto slot = static_cast<std::uint32_t>(pc / 2);; ++slot) {
    Place& place = places_[slot % place_slots];
    if (place.pc == pc) {
      if (std::exchange(place.last, operation_) != operation_ && random_.one_in(++place.count))
        place.sample = operation_;
      return;
    }
    if (place.pc != 0) continue;
    if (reached_.size() == place_slots / 2) return;
    place = {pc, 1, operation_, operation_, operation_};
    reached_.push_back(slot % place_slots);
    return;
  }
}

void Scout::visit(const Event& event) {
  if (event.pc == 0) return;
  note_place(event.pc);
  std::uint32_t& writer = last_writers_[event.address / 64 % line_slots];
  if (writer != 0 && writer != operation_ + 1) related_[operation_][writer % 4] = writer;
  if (event.writes()) writer = operation_ + 1;
}

std::vector<std::uint32_t> Scout::draw_turning_points(std::uint32_t done, std::size_t most,
                                                      Random& random) {
  // Places that the same operations reach are one path, which counts once however long it is.
  std::set<std::array<std::uint32_t, 3>> seen;
  std::vector<const Place*> paths;
  std::vector<std::uint64_t> totals;
  for (const std::uint32_t slot : reached_) {
    const Place& place = places_[slot];
    if (place.count > std::max(done / 8, 1U) ||
        !seen.insert({place.count, place.first, place.last}).second)
      continue;
    const double weight = (place.last < shallow ? 1 : (place.first < shallow ? 8 : 24)) /
                          std::sqrt(static_cast<double>(place.count)) / (1 + draws_[place.pc]);
    paths.push_back(&place);
    totals.push_back((totals.empty() ? 0 : totals.back()) +
                     static_cast<std::uint64_t>(1e6 * weight) + 1);
  }
  std::vector<std::uint32_t> points{random.below(done)};  // for what no place tells apart
  for (std::size_t draws = 1; draws < most && !paths.empty(); ++draws) {
    const auto index =
        std::ranges::upper_bound(totals, random.below(totals.back())) - totals.begin();
    const Place& place = *paths[static_cast<std::size_t>(index)];
    const std::array choices{place.first, place.last, place.sample, place.sample};
    points.push_back(choices.at(random.below(choices.size())));
    ++draws_[place.pc];
  }
  std::ranges::sort(points);
  return points;
}

std::vector<std::uint32_t> Scout::related_to(std::uint32_t operation) const {
  std::vector<std::uint32_t> earlier;
  for (const std::uint32_t number : related_.at(operation)) {
    if (number != 0) earlier.push_back(number - 1);
  }
  return earlier;
}

}  // namespace hindsight
