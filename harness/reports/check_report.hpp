// The result of checking one file, for people and for programs.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checkers/checker.hpp"
#include "checkers/history.hpp"
#include "checkers/witness/witness.hpp"
#include "harness/terminal/terminal.hpp"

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
  std::optional<std::vector<std::size_t>> order;  ///< A legal one, if that was asked for.
};

std::string check_text(const CheckedFile& file, Palette palette);

// One line each.
std::string check_json(const CheckedFile& file);
std::string check_error_json(const std::string& name, const std::string& message);

}  // namespace hindsight
