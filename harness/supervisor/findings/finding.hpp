// A failure that has been confirmed, with all that its report says of it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "checkers/witness/witness.hpp"
#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

struct Finding {
  SavedRound round;
  std::optional<Witness> witness;       ///< Of a violation.
  std::size_t first_size = 0;           ///< Of the scenario that failed, before any shrinking.
  bool repeats_exactly = true;          ///< False if a new process was seen not to.
  std::filesystem::path file;           ///< Empty if it could not be saved anywhere.
  std::filesystem::path unshrunk_file;  ///< If `file` is of a later round.
  std::vector<std::string> notes;       ///< Not yet printable.

  // How far the run had got.
  std::uint64_t rounds = 0;
  double seconds = 0;

  [[nodiscard]] const Failure& failure() const { return round.failure.value(); }
};

}  // namespace hindsight
