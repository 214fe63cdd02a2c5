// Errors, warnings and notes that point into a file.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {

/// Formats causes as "FILE:LINE: cause". Line 0 stands for the whole file.
class Diagnostics {
 public:
  explicit Diagnostics(std::string_view file) : file_(printable(file)) {}

  [[noreturn]] void fail(std::uint32_t line, std::string_view cause) const {
    throw InputError(located(line, cause));
  }

  /// Gives any InputError from `action` this place.
  template <class Action>
  void at_line(std::uint32_t line, const Action& action) const {
    try {
      action();
    } catch (const InputError& error) {
      fail(line, error.what());
    }
  }

  void warn(std::uint32_t line, std::string_view cause) {
    warnings_.push_back(located(line, cause));
  }

  /// For a choice between two readings of the file. It goes with the verdict, which it may decide.
  void note(std::uint32_t line, std::string_view text) {
    notes_.push_back((line == 0 ? "" : "line " + std::to_string(line) + ": ") + std::string(text));
  }

  std::vector<std::string> take_warnings() { return std::move(warnings_); }
  std::vector<std::string> take_notes() { return std::move(notes_); }

 private:
  [[nodiscard]] std::string located(std::uint32_t line, std::string_view cause) const {
    return file_ + (line == 0 ? "" : ":" + std::to_string(line)) + ": " + std::string(cause);
  }

  std::string file_;
  std::vector<std::string> warnings_;
  std::vector<std::string> notes_;
};

}  // namespace hindsight
