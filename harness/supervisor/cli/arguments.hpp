// A command's arguments, parsed against the options that it declares.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {

struct Option {
  const char* name = nullptr;
  const char* value_name = nullptr;  ///< Null for a switch.
  const char* help = nullptr;
  bool repeatable = false;
};

/// A value that its option does not accept. The message calls the option "--NAME".
class BadValue : public InputError {
 public:
  /// `problem` is a sentence of its own, or else starts with "must".
  BadValue(const std::string& option, const std::string& problem)
      : InputError(describe("--" + option, problem)), problem_(problem) {}

  /// The message, for a source that has another name for the option.
  [[nodiscard]] std::string under_name(const std::string& name) const {
    return describe(name, problem_.what());
  }

 private:
  static std::string describe(const std::string& name, const std::string& problem) {
    return name + (problem.starts_with("must") ? " " : ": ") + problem;
  }

  std::runtime_error problem_;  // unlike a string, it is copied without throwing
};

/// By option, in the order given. A switch has one empty value.
using OptionValues = std::map<std::string, std::vector<std::string>>;

class Arguments {
 public:
  /// Options that come from elsewhere than a command line.
  explicit Arguments(OptionValues values) : values_(std::move(values)) {}

  /// Throws InputError, with a suggestion, for an unknown option. Abbreviations are not accepted:
  /// a later option could make one ambiguous.
  Arguments(const std::vector<std::string>& words, const std::vector<Option>& options);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }

  /// In the order given.
  [[nodiscard]] std::vector<std::string> values(const std::string& name) const;

  /// If the option was given, sets `target` to `parse` of its value. Throws BadValue.
  template <class Target, class Parse>
  void read(const std::string& name, Target& target, const Parse& parse) const {
    if (!has(name)) return;
    try {
      target = static_cast<Target>(parse(values_.at(name).front()));
    } catch (const InputError& error) {
      throw BadValue(name, error.what());
    }
  }

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// What follows "--".
  [[nodiscard]] const std::vector<std::string>& rest() const { return rest_; }

 private:
  OptionValues values_;
  std::vector<std::string> operands_;
  std::vector<std::string> rest_;
};

/// The options as a table, for --help.
std::string options_text(const std::vector<Option>& options);

}  // namespace hindsight
