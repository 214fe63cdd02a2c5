// Reads a history as people write it. docs/histories.md describes the format.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "checkers/base/json.hpp"
#include "checkers/base/spread.hpp"
#include "checkers/formats/format.hpp"
#include "checkers/formats/text_source.hpp"
#include "checkers/history/dropped_calls.hpp"
#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"

namespace hindsight {

struct ReadOptions {
  const Model* model = nullptr;  ///< If given, it overrides the header and the contents.
  CheckLimits limits;            ///< Time spent waiting for the input moves the deadline.
  std::optional<Format> format;  ///< By default, the start of the text says.
  std::function<void(std::size_t operations)> progress;  ///< If given, it is called now and then.
  /// If given, what the register holds at first, or each key that the header does not list.
  std::shared_ptr<const Json> initial;
  Spread spread;
};

struct HistoryFile {
  History history;
  std::shared_ptr<const Json> header;  ///< An empty object if the file has none.
  std::uint32_t header_line = 0;
  std::size_t header_bytes = 0;  ///< At least the memory that `header` holds.
  std::vector<std::string> warnings;
  std::vector<std::string> notes;  ///< Where the file could be read in two ways. Printable.
  /// Unless empty: why a pass would not hold under another reading of the file. Printable.
  std::string doubt;
  DroppedCalls dropped;
  /// It is of one or more registers, which start empty only because nothing says how they start.
  bool has_unstated_start = false;
  /// If not `none`, reading stopped at this limit, and the history is only fit to be counted.
  Limit limit = Limit::none;
};

/// Throws InputError, as "FILE:LINE: cause", for a malformed history.
HistoryFile read_history(TextSource& source, const ReadOptions& options = {});

}  // namespace hindsight
