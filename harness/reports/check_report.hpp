// The result of checking one file, for people and for programs.
#pragma once

#include <string>

#include "checkers/checker.hpp"
#include "checkers/history.hpp"
#include "harness/reports/terminal.hpp"

namespace hindsight {

struct CheckedFile {
  std::string name;
  History history;
  bool read_whole = true;  ///< If not, the history has no model yet and can only be counted.
  CheckResult result;
  double read_seconds = 0;
  double check_seconds = 0;
};

std::string check_text(const CheckedFile& file, Palette palette);

// One line each.
std::string check_json(const CheckedFile& file);
std::string check_error_json(const std::string& name, const std::string& message);

}  // namespace hindsight
