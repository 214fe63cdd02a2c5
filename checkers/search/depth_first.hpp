// Follows the likeliest moves and backtracks. It finds most legal orders at once, but a late
// violation sends it back through the whole history.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/limits.hpp"
#include "checkers/search/configuration_set.hpp"

namespace hindsight {

class DepthFirst {
 public:
  void start(Problem& problem, const Agenda& agenda);

  /// Goes on until `steps()` reaches `until`. Says `unknown` if it has not ended by then.
  Verdict run(std::uint64_t until);

  /// Frees the record of configurations that led nowhere. That record only spares the search from
  /// visiting them again, so dropping it never changes the verdict.
  void forget() { dead_ends_.reset(current_.size()); }

  [[nodiscard]] std::uint64_t steps() const { return moves_.steps() + memory_steps_; }
  [[nodiscard]] std::size_t dead_end_bytes() const { return dead_ends_.bytes(); }
  [[nodiscard]] std::size_t bytes() const {
    return dead_ends_.bytes() +
           2 * (choices_.size() * sizeof(Choice) + saved_.size() * sizeof(std::uint64_t));
  }
  /// The last deadline that it has reached.
  [[nodiscard]] Rank furthest() const { return furthest_; }
  /// After a pass.
  WriteOrder order();

 private:
  static constexpr Rank no_write = ~Rank{0};

  /// A configuration, kept in saved_, at which a write has to be picked.
  struct Choice {
    std::uint32_t tried = 0;
    Rank write = no_write;
  };

  void arrive();
  /// Passes the deadline if it needs no write. Otherwise it stops, at a new choice or a dead end.
  void advance();
  /// False if the choice has no write left.
  bool place_next_write(Choice& choice);

  Moves moves_;
  std::vector<std::uint64_t> current_;
  std::vector<Choice> choices_;
  std::vector<std::uint64_t> saved_;
  ConfigurationSet dead_ends_;
  bool is_advancing_ = false;
  bool may_lapse_ = false;  // the due write has only now been found optional
  Rank furthest_ = 0;
  std::uint64_t memory_steps_ = 0;
};

}  // namespace hindsight
