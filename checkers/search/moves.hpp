// The configurations of the search, and the moves between them. wing_gong.hpp has the argument.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/agenda.hpp"

namespace hindsight {

/// The rank that is due, the state, and then two sets of slots: the operations that are owed, and
/// the writes that are spent. A write in neither set is optional.
using Configuration = std::span<std::uint64_t>;
using ConstConfiguration = std::span<const std::uint64_t>;
inline constexpr std::size_t due_word = 0;
inline constexpr std::size_t state_word = 1;
inline constexpr std::size_t first_set_word = 2;

/// A write that the search chose to place, and the deadline at which it did.
struct Move {
  Rank due;
  Rank write;
};

/// Stands at one deadline at a time, and works on configurations of that deadline.
class Moves {
 public:
  enum class Standing : std::uint8_t { owed, optional, placed };

  /// Stands at the first deadline. Makes `first` the configuration that is to `enter` it.
  void start(Problem& problem, const Agenda& agenda, std::vector<std::uint64_t>& first);

  [[nodiscard]] Rank due() const { return due_; }
  [[nodiscard]] bool at_end() const { return due_ == agenda_->finished(); }
  void go_forward();
  void go_back_to(Rank due);

  /// Of the operation that is due.
  [[nodiscard]] Standing standing(ConstConfiguration configuration) const {
    if (has(configuration, owed_, due_)) return Standing::owed;
    const bool placed = (*agenda_)[due_].observes || has(configuration, spent_, due_);
    return placed ? Standing::placed : Standing::optional;
  }

  /// Brings in a configuration that has left the deadline before this one.
  void enter(Configuration configuration);
  /// Takes it past this deadline, whose operation must not be owed.
  void leave(Configuration configuration) const {
    configuration[spent_ + word_of(due_)] &= ~bit_of(due_);
    configuration[due_word] = due_ + 1;
  }

  /// The state after `write`, or `illegal` if it is spent, illegal or would change nothing.
  State outcome(ConstConfiguration configuration, Rank write);
  /// The writes that are worth placing next, likeliest first. Valid until the next call.
  std::span<const Rank> candidates(ConstConfiguration configuration);
  void place(Configuration configuration, Rank write, State outcome);

  /// Retraces the moves of a successful search, and adds the writes that it only excused.
  WriteOrder retrace(std::span<const Move> path);

  /// A measure of the work done so far, the same on every machine.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  [[nodiscard]] std::size_t word_of(Rank rank) const { return agenda_->slot_of(rank) / 64; }
  [[nodiscard]] std::uint64_t bit_of(Rank rank) const {
    return std::uint64_t{1} << (agenda_->slot_of(rank) % 64);
  }
  [[nodiscard]] bool has(ConstConfiguration configuration, std::size_t set, Rank rank) const {
    return (configuration[set + word_of(rank)] & bit_of(rank)) != 0;
  }
  State step(State state, Rank rank) {
    ++steps_;
    return problem_->step(state, (*agenda_)[rank].number, now_);
  }

  void open_calls();
  /// Stops owing each operation that `is_excused` accepts.
  template <class IsExcused>
  void excuse(Configuration configuration, const IsExcused& is_excused);
  void excuse_those_without_effect(Configuration configuration);
  void excuse_those_hidden_by(Configuration configuration, Rank write, State outcome);
  bool has_better_twin(ConstConfiguration configuration, Rank write);

  // Where each set starts in a configuration.
  std::size_t owed_ = first_set_word;
  std::size_t spent_ = 0;
  Problem* problem_ = nullptr;
  const Agenda* agenda_ = nullptr;
  Rank due_ = 0;
  Time now_ = 0;
  std::vector<Rank> occupants_;         // of each slot
  std::vector<std::uint64_t> writers_;  // the slots that hold open writes
  std::vector<Rank> usable_;
  std::vector<Rank> candidates_;
  std::vector<Rank> unlikely_;
  std::vector<Rank>* trace_ = nullptr;  // writes, each time that one is excused or placed
  std::uint64_t steps_ = 0;
};

}  // namespace hindsight
