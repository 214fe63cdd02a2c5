// The result of checking one file, for people and for programs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checkers/check/checker.hpp"
#include "checkers/history/history.hpp"
#include "checkers/witness/failed_call.hpp"
#include "checkers/witness/witness.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct CheckedFile {
  std::string name;
  History history;
  bool read_whole = true;  ///< If not, the history has no model yet and can only be counted.
  CheckResult result;
  double read_seconds = 0;
  double check_seconds = 0;
  std::optional<Witness> witness;  ///< There is one exactly if the verdict is a violation.
  std::string witness_file;        ///< Where it was saved, if it was.
  std::size_t failed_calls = 0;    ///< Those that say :fail, which the history leaves out.
  std::optional<ExplainingCall> explaining_call;  ///< Its sentence is among the notes.
  std::optional<std::vector<std::size_t>> order;  ///< A legal one, if that was asked for.
  std::vector<std::string> notes;  ///< What a reader must know to trust the verdict. Printable.
  std::string doubt;               ///< Why the verdict is `unknown`, if no limit is the cause.
  bool memory_is_capped = false;   ///< The system set the memory limit, and not --max-memory.
};

/// Why the verdict is not a pass. Printable.
std::string check_message(const CheckedFile& file);

/// Each note starts a new line, and the last has no line break.
std::string check_notes_text(const std::vector<std::string>& notes, Palette palette);

std::string check_text(const CheckedFile& file, Palette palette);

// One line each.
std::string check_json(const CheckedFile& file);
std::string check_error_json(const std::string& name, const std::string& message);

}  // namespace hindsight
