#include "harness/controlled/search/conflicts.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace hindsight {
namespace {

/// Further pairs of places are passed over. A race could not try them all anyway.
constexpr unsigned group_bits = 10;

std::uint64_t pair_of(const Touch& touch, std::uint64_t places_met) {
  return Random(touch.place).next() + places_met;
}

}  // namespace

void PauseFinder::note(std::uint64_t pair, std::uint32_t position, TaskId rival, Random& random) {
  std::size_t slot = hash_to_bits(pair, group_bits + 1);
  while (slots_[slot] != 0 && groups_[slots_[slot] - 1].pair != pair)
    slot = (slot + 1) % slots_.size();
  if (slots_[slot] == 0) {
    if (2 * groups_.size() == slots_.size()) return;
    groups_.push_back({pair, 1, position, position, position, rival});
    slots_[slot] = static_cast<std::uint16_t>(groups_.size());
  }
  Group& group = groups_[slots_[slot] - 1];
  if (std::exchange(group.last, position) != position && random.one_in(++group.count))
    group.any = position;
}

void PauseFinder::index_rivals(std::span<const Touch> round, std::size_t start,
                               std::span<const Touch> other_order) {
  rivals_.clear();
  const auto rival = [this](TaskId task) {
    return std::ranges::find(rivals_, task, &std::pair<TaskId, std::uint32_t>::first);
  };
  for (auto position = static_cast<std::uint32_t>(start); position < round.size(); ++position) {
    const TaskId task = round[position].task;
    index_.add(round[position], position);
    (rival(task) == rivals_.end() ? rivals_.emplace_back(task, 0) : *rival(task)).second = position;
  }
  for (const Touch& touch : other_order) {
    if (const auto found = rival(touch.task); found != rivals_.end())
      index_.add(touch, found->second);
  }
}

std::vector<Pause> PauseFinder::find(std::span<const Touch> round,
                                     std::span<const Touch> other_order, std::size_t from,
                                     Random& random) {
  // The task that runs first is no rival until another has run, and the one that runs last has
  // none.
  std::size_t start = from;
  while (start < round.size() && round[start].task == round[from].task) ++start;
  if (start == round.size()) return {};
  std::size_t end = round.size();
  while (round[end - 1].task == round.back().task) --end;

  index_.reset(round.subspan(from), other_order);
  index_rivals(round, start, other_order);
  groups_.clear();
  slots_.assign(std::size_t{2} << group_bits, 0);
  for (auto position = static_cast<std::uint32_t>(from); position < end; ++position) {
    const Touch& touch = round[position];
    for (const auto& [task, last] : rivals_) {
      const std::uint64_t met =
          task != touch.task && last > position ? index_.places_meeting(touch, task, position) : 0;
      if (met != 0)
        note(pair_of(touch, met) + std::uint64_t{task} * task_limit + touch.task, position, task,
             random);
    }
  }

  std::vector<Pause> pauses;
  for (const Group& group : groups_) {
    for (const std::uint32_t position : {group.first, group.last, group.any}) {
      // To pause a task just as it takes over would only change the order of the threads.
      const Touch& touch = round[position];
      if (position > 0 && round[position - 1].task == touch.task)
        pauses.push_back({touch.task, group.rival, touch.visit, touch.is_ordinary});
    }
  }
  const auto moment = [](const Pause& pause) {
    return std::tuple(pause.task, pause.rival, pause.visit);
  };
  std::ranges::sort(
      pauses, {}, [&](const Pause& pause) { return std::tuple(moment(pause), pause.is_ordinary); });
  pauses.erase(std::unique(pauses.begin(), pauses.end(),
                           [&](const Pause& a, const Pause& b) { return moment(a) == moment(b); }),
               pauses.end());
  return pauses;
}

std::vector<std::uint64_t> meetings_of_keys(std::span<const Touch> round, std::size_t keys) {
  const auto is_of_target = [&](const Touch& touch) {
    return touch.task == 0 && touch.call == keys + 1;
  };
  TouchIndex target;
  target.reset(round);
  for (const Touch& touch : round) {
    if (is_of_target(touch)) target.add(touch, 0);
  }
  std::vector<std::uint64_t> meetings(keys);
  for (const Touch& touch : round) {
    if (touch.task != 0 || touch.call == 0 || touch.call > 2 * keys + 1 || is_of_target(touch))
      continue;
    const bool is_after = touch.call > keys;
    // A Bloom filter, so that neither the order of the pairs nor their repeats count.
    std::uint64_t& pairs = meetings[touch.call - 1 - (is_after ? keys + 1 : 0)];
    if (const std::uint64_t met = target.places_meeting(touch, 0, 0); met != 0)
      pairs |= std::uint64_t{1} << hash_to_bits(pair_of(touch, met) + (is_after ? 1 : 0), 6);
  }
  return meetings;
}

}  // namespace hindsight
