// A history as its file has it, before it is fitted to a model.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "checkers/formats/operation_words.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

/// Marks an operation of a draft that gave no version.
inline constexpr std::int64_t no_version = std::numeric_limits<std::int64_t>::min();

/// An operation has its `word`, and the kind that the word usually means.
struct Draft {
  History history;
  OperationWords words;
  /// Which operations Jepsen says had no effect. They still show what the model is, so they are
  /// dropped only once it is known. Empty for JSON Lines.
  std::vector<bool> is_void;
  struct Failed {
    std::size_t index;
    bool is_drain;
  };
  std::vector<Failed> failed;  ///< The void operations that say :fail.
  std::string doubt;           ///< As in `HistoryFile`.
  bool is_jepsen = false;
  bool is_json_lines = false;
  /// It is one of Jepsen's set histories, whose reads are `entries` and may name a group of keys.
  bool reads_whole_sets = false;
  bool has_made_up_threads = false;  ///< So their operations may overlap.
};

}  // namespace hindsight
