#include "harness/controlled/search/targets.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <unordered_map>

#include "harness/controlled/search/ledger.hpp"
#include "harness/controlled/search/parts.hpp"

namespace hindsight {
namespace {

/// Faults in everyday code need the most threads and pauses. So however much rare code there is, it
/// gets only this many times the work.
constexpr double favour_of_deep_code = 1.5;
/// Code is cheapest to race in the smallest state that runs it. Each level gets this many times the
/// work of the next.
constexpr double favour_of_smaller_level = 3;

/// A dozen small rounds.
constexpr std::uint64_t work_of_small_visit = 30'000;

std::uint64_t work_of_visit(const ScoutedCall& call) {
  return races_per_overhead * call.setup_work + work_of_small_visit;
}

}  // namespace

void Targets::note_script(const PlaceLog& places, const ScoutedCall& end) {
  for (const std::uint32_t number : places.reached()) {
    const PlaceLog::Entry& entry = places.entries()[number];
    if (entry.sample >= end.index) continue;
    if (number >= indexes_.size()) indexes_.resize(number + 1);
    std::uint32_t& index = indexes_[number];
    if (index == 0) {
      places_.emplace_back();
      index = static_cast<std::uint32_t>(places_.size());
      are_classes_stale_ = true;
    }
    Known& known = places_[index - 1];
    known.callers = entry.callers;
    known.code = stable_part(entry.place);
    known.rarity =
        std::log2(1 + static_cast<double>(places.calls()) / static_cast<double>(entry.calls));
    auto at = std::ranges::lower_bound(known.levels, end.level, {},
                                       [](const AtLevel& one) { return one.call.level; });
    if (at == known.levels.end() || at->call.level != end.level) at = known.levels.emplace(at);
    at->call = end;
    at->call.index = entry.sample;
    at->call.setup_work = end.setup_work * entry.sample / end.index;
  }
  const auto has_split = [this](const std::vector<std::uint32_t>& members) {
    return std::ranges::any_of(members, [&](std::uint32_t member) {
      return places_[member].callers != places_[members.front()].callers;
    });
  };
  are_classes_stale_ = are_classes_stale_ || std::ranges::any_of(classes_, has_split);
}

void Targets::form_classes() {
  classes_.clear();
  std::unordered_map<std::uint64_t, std::size_t> by_callers;
  for (std::uint32_t index = 0; index < places_.size(); ++index) {
    const auto [found, is_new] = by_callers.emplace(places_[index].callers, classes_.size());
    if (is_new) classes_.emplace_back();
    classes_[found->second].push_back(index);
  }
  for (const auto& members : classes_) {
    std::bitset<stable_addresses> seen;
    for (const std::uint32_t member : members) seen.set(places_[member].code);
    places_[members.front()].class_size = seen.count();
  }
  are_classes_stale_ = false;
}

/// What it would have had after one more visit, for its share.
double Targets::load_of(const std::vector<std::uint32_t>& members) const {
  const Known& known = places_[members.front()];
  const std::uint64_t work = known.work + work_of_visit(known.levels.front().call);
  return static_cast<double>(work) / known.rarity / static_cast<double>(known.class_size);
}

ScoutedCall Targets::choose(Random& random) {
  if (are_classes_stale_) form_classes();
  const auto need = [this](const std::vector<std::uint32_t>& members) {
    const bool is_deep = places_[members.front()].is_deep();
    return std::pair(is_deep ? static_cast<double>(deep_work_) / favour_of_deep_code
                             : static_cast<double>(shallow_work_),
                     load_of(members));
  };
  place_ = (is_switched_off("classes") ? common_class(random)
                                       : *std::ranges::min_element(classes_, {}, need))
               .front();
  const std::vector<AtLevel>& levels = places_[place_].levels;
  const auto neediest = std::ranges::min_element(levels, {}, [&](const AtLevel& one) {
    return static_cast<double>(one.work) *
               std::pow(favour_of_smaller_level, one.call.level - levels.front().call.level) +
           favour_of_smaller_level * static_cast<double>(work_of_visit(one.call));
  });
  level_ = neediest->call.level;
  return neediest->call;
}

/// As if a call of the scripts were drawn at random.
const std::vector<std::uint32_t>& Targets::common_class(Random& random) const {
  for (;;) {
    const std::vector<std::uint32_t>& members = random.one_of(classes_);
    if (random.one_in(static_cast<std::uint64_t>(std::exp2(places_[members.front()].rarity - 1)) |
                      1U))
      return members;
  }
}

void Targets::charge(std::uint64_t work) {
  Known& known = places_[place_];
  known.work += work;
  (known.is_deep() ? deep_work_ : shallow_work_) += work;
  for (AtLevel& one : known.levels) one.work += one.call.level == level_ ? work : 0;
}

}  // namespace hindsight
