// Carries every possible configuration from one deadline to the next. It never goes back, so its
// memory follows the concurrency and not the length of the history.
#pragma once

#include <cstdint>
#include <vector>

#include "checkers/history/limits.hpp"
#include "checkers/search/configuration_set.hpp"

namespace hindsight {

class Frontier {
 public:
  /// Only if it `keeps_paths`, which takes memory for every move, can it give the `order`.
  void start(Problem& problem, const Agenda& agenda, bool keeps_paths);

  /// Goes on until `steps()` reaches `until`. Says `unknown` if it has not ended by then.
  Verdict run(std::uint64_t until);

  /// Ends the search, and frees what is large.
  void forget();

  [[nodiscard]] std::uint64_t steps() const { return moves_.steps() + memory_steps_; }
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] Rank furthest() const { return moves_.due(); }
  /// After a pass.
  WriteOrder order();

 private:
  using Path = std::size_t;  // an index into trail_, whose first entry is the empty path

  struct Link {
    Path before;
    Move move;
  };

  struct Layer {
    ConfigurationSet members;
    std::vector<Path> paths;
    std::size_t visited = 0;

    void reset(std::size_t words);
    /// Copies out the next member that is not retired. False if there is none.
    bool visit(std::vector<std::uint64_t>& configuration, Path& path);
  };

  void add(Layer& layer, Path path);
  /// Files current_ under the layers that it belongs to.
  void file(Path path, bool may_lapse);
  void place_next_write();

  Moves moves_;
  Layer arriving_;  // past the last deadline
  Layer waiting_;   // at this deadline, whose operation they have yet to place
  Layer leaving_;   // past this deadline
  std::vector<std::uint64_t> current_;
  std::vector<std::uint64_t> parent_;  // the waiting configuration that is being extended
  Path parent_path_ = 0;
  std::span<const Rank> untried_;
  bool keeps_paths_ = false;
  std::vector<Link> trail_;
  std::uint64_t memory_steps_ = 0;
};

}  // namespace hindsight
