// The search of Wing and Gong ("Testing and Verifying Concurrent Objects"), with the memoisation
// of Lowe ("Testing for Linearizability"). Exact for any model, and exponential at worst.
//
// An operation is open from its call to its return, which is its deadline. The search visits the
// deadlines in order. While the operation that is due has not been placed, it picks an open one to
// go next. Each of its shortcuts keeps some legal order, if there is one:
//
//  - Nothing is placed before a deadline forces it. The others are still open afterwards, so any
//    order that would have placed them now can place them then.
//  - An operation that only observes is placed as soon as it is open and legal. Moving it there
//    from later in a legal order changes no state, and all that must precede it is placed.
//  - A pending operation that only observes is dropped, and no other is placed without effect.
//  - Of interchangeable open operations, only the one with the earliest deadline is tried. Swapping
//    the two in a legal order moves the other later, but still before its own deadline.
//
// A configuration is a deadline, a state, and which open operations are placed. Its size follows
// the concurrency, not the history's length. Only dead ends are remembered, since the search can
// meet no other configuration twice.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>
#include <tuple>
#include <vector>

#include "checkers/dead_ends.hpp"
#include "checkers/limits.hpp"
#include "checkers/models.hpp"

namespace hindsight {

struct SearchResult {
  Verdict verdict = Verdict::linearizable;
  Limit limit = Limit::none;
  /// On a violation, the operation with the first deadline that no order gets past.
  const Operation* stuck = nullptr;
};

/// Reusable, so that short searches allocate nothing. Not thread-safe.
template <SequentialModel Model>
class WingGong {
 public:
  using State = typename Model::State;

  explicit WingGong(Model model = {}) : model_(std::move(model)) {}

  SearchResult search(State initial, std::span<const Operation* const> operations,
                      const CheckLimits& limits) {
    start(std::move(initial), operations);
    const SearchResult result = explore(limits);
    dead_ends_.clear();
    return result;
  }

 private:
  /// Operations are known by their rank in order of deadline, pending ones last.
  using Rank = std::uint32_t;

  /// A configuration at which a write had to be picked.
  struct Choice {
    State state;
    Rank due;
    std::uint32_t called;
    std::uint32_t trail_size;
    std::uint32_t tried;
  };

  static constexpr std::uint64_t steps_between_polls = 4096;

  void start(State initial, std::span<const Operation* const> operations) {
    ranked_.clear();
    finished_ = 0;
    for (const Operation* op : operations) {
      if (!op->pending || !model_.only_observes(*op)) ranked_.push_back(op);
      if (!op->pending) ++finished_;
    }
    std::sort(ranked_.begin(), ranked_.end(), [](const Operation* a, const Operation* b) {
      return std::tie(a->pending, a->ret, a) < std::tie(b->pending, b->ret, b);
    });
    by_call_.resize(ranked_.size());
    std::iota(by_call_.begin(), by_call_.end(), 0);
    std::sort(by_call_.begin(), by_call_.end(),
              [&](Rank a, Rank b) { return ranked_[a]->call < ranked_[b]->call; });
    placed_.assign(ranked_.size(), 0);
    open_.clear();
    trail_.clear();
    choices_.clear();
    state_ = std::move(initial);
    due_ = 0;
    called_ = 0;
    steps_ = 0;
  }

  SearchResult explore(const CheckLimits& limits) {
    Rank furthest = 0;
    std::uint64_t next_poll = steps_between_polls;
    advance();
    for (bool arrived = true; due_ < finished_;) {
      if (steps_ >= next_poll) {
        const Limit limit = limits.exceeded(steps_, peak_bytes());
        if (limit != Limit::none) return {Verdict::unknown, limit};
        next_poll = steps_ + steps_between_polls;
      }
      if (arrived && (due_ > furthest || !is_dead_end())) {
        furthest = std::max(furthest, due_);
        choices_.push_back({state_, due_, called_, static_cast<std::uint32_t>(trail_.size()), 0});
      }
      if (choices_.empty()) return {Verdict::violation, Limit::none, ranked_[furthest]};
      return_to(choices_.back());
      arrived = place_next_write(choices_.back());
      if (!arrived) {
        dead_ends_.add(state_, model_.hash(state_), configuration());
        choices_.pop_back();
      }
    }
    return {};
  }

  /// Places the next untried write and all that follows from it. The open list is walked twice:
  /// first for writes that settle the due operation at once, since they commit to the least.
  bool place_next_write(Choice& choice) {
    while (choice.tried < 2 * open_.size()) {
      const bool first_walk = choice.tried < open_.size();
      const std::size_t index = choice.tried++ - (first_walk ? 0 : open_.size());
      const Rank rank = open_[index];
      const Operation& op = *ranked_[rank];
      ++steps_;
      if (placed_[rank] != 0 || model_.only_observes(op)) continue;
      State after = state_;
      if (!model_.step(after, op) || (op.pending && after == state_)) continue;
      const bool settles = rank == due_ || is_legal(after, due_);
      if (settles != first_walk || has_earlier_twin(index)) continue;

      state_ = std::move(after);
      place(rank);
      for (const Rank other : open_) place_if_observed(other);
      advance();
      return true;
    }
    return false;
  }

  /// Passes every deadline that is met, opening the operations called by then.
  void advance() {
    for (; due_ < finished_; ++due_) {
      const Time deadline = ranked_[due_]->ret;
      while (called_ < by_call_.size() && ranked_[by_call_[called_]]->call <= deadline) {
        const Rank rank = by_call_[called_++];
        open_.insert(std::upper_bound(open_.begin(), open_.end(), rank), rank);
        place_if_observed(rank);
      }
      if (placed_[due_] == 0) return;
      open_.erase(open_.begin());
    }
  }

  void return_to(const Choice& choice) {
    while (due_ > choice.due) open_.insert(open_.begin(), --due_);
    while (called_ > choice.called) {
      open_.erase(std::lower_bound(open_.begin(), open_.end(), by_call_[--called_]));
    }
    for (; trail_.size() > choice.trail_size; trail_.pop_back()) placed_[trail_.back()] = 0;
    state_ = choice.state;
  }

  void place(Rank rank) {
    placed_[rank] = 1;
    trail_.push_back(rank);
  }

  void place_if_observed(Rank rank) {
    ++steps_;
    if (placed_[rank] == 0 && model_.only_observes(*ranked_[rank]) && is_legal(state_, rank)) {
      place(rank);
    }
  }

  [[nodiscard]] bool is_legal(State state, Rank rank) const {
    return model_.step(state, *ranked_[rank]);
  }

  [[nodiscard]] bool has_earlier_twin(std::size_t index) const {
    const auto earlier = std::span(open_).first(index);
    return std::any_of(earlier.begin(), earlier.end(), [&](Rank rank) {
      return placed_[rank] == 0 && model_.interchangeable(*ranked_[rank], *ranked_[open_[index]]);
    });
  }

  bool is_dead_end() {
    return !dead_ends_.empty() && dead_ends_.contains(state_, model_.hash(state_), configuration());
  }

  /// The due rank, which fixes the open list, and then a bit for each open operation.
  std::span<const std::uint64_t> configuration() {
    words_.assign(1 + (open_.size() + 63) / 64, 0);
    words_[0] = due_;
    for (std::size_t i = 0; i < open_.size(); ++i) {
      words_[1 + i / 64] |= std::uint64_t{placed_[open_[i]]} << (i % 64);
    }
    return words_;
  }

  [[nodiscard]] std::size_t peak_bytes() const {
    constexpr std::size_t per_operation = sizeof(void*) + 2 * sizeof(Rank) + 1;
    return ranked_.size() * per_operation + 2 * choices_.size() * sizeof(Choice) +
           dead_ends_.peak_bytes();
  }

  Model model_;
  std::vector<const Operation*> ranked_;
  std::vector<Rank> by_call_;
  Rank finished_ = 0;  // how many are not pending

  State state_{};
  Rank due_ = 0;
  std::uint32_t called_ = 0;  // how much of by_call_ has been opened
  std::vector<Rank> open_;    // ascending, so due_ is first
  std::vector<std::uint8_t> placed_;

  std::vector<Rank> trail_;  // the order so far
  std::vector<Choice> choices_;
  DeadEnds<State> dead_ends_;
  std::vector<std::uint64_t> words_;
  std::uint64_t steps_ = 0;
};

}  // namespace hindsight
