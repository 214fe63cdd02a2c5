// The configurations that the search has met, so that it goes on from each only once.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/search/moves.hpp"

namespace hindsight {

/// One configuration covers another if they have the same deadline and state, and it owes and has
/// spent nothing that the other has not. Whatever the other can still do, it can.
///
/// The set lives in flat arrays, so that its size is known and a huge search is freed at once.
class ConfigurationSet {
 public:
  /// Empties it, for configurations of `words` words.
  void reset(std::size_t words);

  /// Always true for a member. It may overlook that some other member covers `configuration`.
  bool covers(ConstConfiguration configuration);

  /// Adds it unless it is covered, and retires members that it covers. Says whether it did.
  bool add(ConstConfiguration configuration);

  /// Members are numbered in the order added, retired ones included.
  [[nodiscard]] std::size_t size() const { return links_.size(); }
  [[nodiscard]] bool is_retired(std::size_t index) const { return links_[index] == retired; }
  [[nodiscard]] ConstConfiguration operator[](std::size_t index) const {
    return {members_.data() + index * words_, words_};
  }

  /// The most that it can hold while one of its arrays is being moved.
  [[nodiscard]] std::size_t bytes() const {
    return 2 * (members_.size() * sizeof(std::uint64_t) +
                (links_.size() + 2 * by_contents_.size()) * sizeof(std::uint32_t));
  }

  /// The work done since the last call, in the units of `Moves::steps`.
  std::uint64_t take_steps();

 private:
  static constexpr std::uint32_t no_member = ~std::uint32_t{0};
  static constexpr std::uint32_t retired = no_member - 1;

  /// The slot of `table` for the members that start with `words`.
  std::uint32_t& slot_in(std::vector<std::uint32_t>& table, ConstConfiguration words);
  void retire_those_covered_by(std::uint32_t index);
  void grow();

  std::size_t words_ = 0;
  std::vector<std::uint64_t> members_;
  std::vector<std::uint32_t> links_;  // to the previous member with the same deadline and state
  std::vector<std::uint32_t> by_contents_;
  std::vector<std::uint32_t> by_state_;  // the latest member for each deadline and state
  std::uint64_t words_compared_ = 0;
};

}  // namespace hindsight
