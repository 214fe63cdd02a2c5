// Histories from literal text, for tests.
#pragma once

#include <string>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/formats/reader.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/every_model.hpp"
#include "checkers/witness/witness.hpp"

namespace hindsight::testing {

/// Reads `text` as the file "h.jsonl".
inline HistoryFile read_text(std::string text, const ReadOptions& options = {}) {
  TextSource source("h.jsonl", std::move(text));
  return read_history(source, options);
}

/// Stands for several cores, in the order that is least like one core's.
inline Spread in_reverse() {
  return {3, [](std::size_t count, const Spread::Task& task) {
            while (count-- > 0) task(count, count % 3);
          }};
}

/// "linearizable", an error's message, or "violation" if the saved witness is rejected too.
inline std::string outcome_of(const std::string& text, const ReadOptions& options = {}) {
  try {
    const History history = read_text(text, options).history;
    const CheckResult result = Checker().check(history);
    if (result.verdict == Verdict::linearizable) return "linearizable";
    const std::string saved = history_text(find_witness(history, result).history);
    return Checker().check(read_text(saved).history).verdict == Verdict::violation
               ? "violation"
               : "a witness that passes: " + saved;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace hindsight::testing
