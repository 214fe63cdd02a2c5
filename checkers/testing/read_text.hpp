// Histories from literal text, for tests.
#pragma once

#include <string>

#include "checkers/formats/reader.hpp"

namespace hindsight::testing {

/// Reads `text` as the file "h.jsonl".
inline HistoryFile read_text(std::string text, const ReadOptions& options = {}) {
  TextSource source = TextSource::from_memory("h.jsonl", std::move(text));
  return read_history(source, options);
}

}  // namespace hindsight::testing
