#include "harness/controlled/strategies/pauser.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {
namespace {

/// Ranks are drawn between this and its negative, and those that change go outside.
constexpr std::int64_t drawn_ranks = std::int64_t{1} << 60;
/// About a short call, so that even an order of which nothing is known yet has few switches.
constexpr std::uint64_t least_patience = 64;

}  // namespace

void Pauser::start_round(const PausePlan& plan, std::uint64_t walk_seed,
                         std::span<const std::uint64_t> patience) {
  plan_ = plan;
  patience_by_task_ = patience;
  random_ = Random(plan.seed + (plan.pauses.empty() ? 0 : plan.pauses.front().visit));
  start_walk(walk_seed);
  paused_ = 0;
  ranks_.clear();
  changes_ = 0;
  last_ = waiter_ = no_task;
  is_eager_ = random_.one_in(2);
}

std::uint64_t Pauser::patience_of(TaskId task) const {
  return std::max(patience_by_task_[task], least_patience);
}

std::int64_t Pauser::rank_of(TaskId task) const {
  for (const auto& [changed, rank] : ranks_) {
    if (changed == task) return rank;
  }
  if (task == plan_.leader) return drawn_ranks;
  const std::int64_t drawn = Random(plan_.seed + task).below(drawn_ranks);
  return plan_.is_reversed ? -drawn : drawn;
}

void Pauser::set_rank(TaskId task, std::int64_t rank) {
  std::erase_if(ranks_, [&](const auto& entry) { return entry.first == task; });
  ranks_.emplace_back(task, rank);
}

const Pause* Pauser::next_pause_of(TaskId task) const {
  return paused_ < plan_.pauses.size() && plan_.pauses[paused_].task == task
             ? &plan_.pauses[paused_]
             : nullptr;
}

bool Pauser::gives_way(const Choice& choice) {
  const TaskId task = choice.current;
  const EventKind kind = choice.pending[task]->kind;
  // No switch is offered between a call and its first step, so a pause there comes before both.
  const bool begins = kind == EventKind::call || kind == EventKind::maintain;
  if (const Pause* pause = next_pause_of(task);
      pause != nullptr && choice.visits + (begins ? 1 : 0) >= pause->visit) {
    set_rank(pause->rival, drawn_ranks + ++changes_);
    ++paused_;
    return true;
  }
  if (!choice.yielding) return false;
  // Work in the background never ends, so it gets a few steps at a time.
  if (kind == EventKind::maintain || kind == EventKind::sleep || kind == EventKind::wake)
    return random_.one_in(2);
  return choice.visits_in_call > patience_of(task);
}

TaskId Pauser::choose_client(const Choice& choice) {
  TaskId next = choice.current;
  if (next != no_task && gives_way(choice)) {
    set_rank(std::exchange(next, no_task), -drawn_ranks - ++changes_);
  } else if (next == no_task && choice.yielding && is_eager_ && last_ != no_task &&
             choice.pending[last_]->kind == EventKind::lock) {
    waiter_ = last_;
  } else if (waiter_ != no_task && std::ranges::binary_search(choice.runnable, waiter_)) {
    next = std::exchange(waiter_, no_task);
  }
  if (next == no_task)
    next = *std::ranges::max_element(choice.runnable, {},
                                     [this](TaskId task) { return rank_of(task); });
  const Pause* pause = next_pause_of(next);
  set_quantum(waiter_ != no_task ? 0 : ~0U, pause != nullptr ? pause->visit - 1 : no_horizon);
  set_patience(patience_of(next));
  return last_ = next;
}

}  // namespace hindsight
