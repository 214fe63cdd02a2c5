// How a detector says what it found.
#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

#include "harness/common/protocol/board.hpp"
#include "harness/controlled/process/memory_access.hpp"
#include "harness/controlled/process/stack_reader.hpp"

namespace hindsight {

/// Call it uncontrolled. A round is first run without stacks, and again with them if it fails.
class Reporter {
 public:
  Reporter(const Board& board, StackReader& stacks, bool explain)
      : board_(board), stacks_(stacks), explain_(explain) {}

  [[nodiscard]] bool explains() const { return explain_; }
  [[nodiscard]] const Board& board() const { return board_; }
  [[nodiscard]] StackReader& stacks() const { return stacks_; }

  /// What the calling task is doing.
  [[nodiscard]] Sighting sight(TaskId task, const MemoryAccess& access) const;

  [[nodiscard]] std::string thread_of(const Sighting& sighting) const;
  /// " at list.hpp:41", or nothing.
  [[nodiscard]] std::string place_of(const Sighting& sighting) const;
  /// "a relaxed load by thread 1 at list.hpp:41"
  [[nodiscard]] std::string describe(const Sighting& sighting) const;

  /// The sightings come in the order in which they happened. Those without a stack are left out.
  [[noreturn]] void report(Ending ending, std::string_view message,
                           std::initializer_list<Sighting> sightings = {}) const;

 private:
  const Board& board_;
  StackReader& stacks_;
  bool explain_;
};

}  // namespace hindsight
