// A command's arguments, parsed against the options that it declares.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "checkers/base/text.hpp"

namespace hindsight {

struct Option {
  const char* name = nullptr;
  const char* value_name = nullptr;  ///< Null for a switch.
  const char* help = nullptr;
  bool repeatable = false;
};

class Arguments {
 public:
  /// Throws InputError, with a suggestion, for an unknown option. Abbreviations are not accepted:
  /// a later option could make one ambiguous.
  Arguments(const std::vector<std::string>& words, const std::vector<Option>& options);

  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }

  /// In the order given.
  [[nodiscard]] std::vector<std::string> values(const std::string& name) const;

  /// If the option was given, sets `target` to `parse` of its value. Errors name the option.
  template <class Target, class Parse>
  void read(const std::string& name, Target& target, const Parse& parse) const {
    if (!has(name)) return;
    try {
      target = static_cast<Target>(parse(values_.at(name).front()));
    } catch (const InputError& error) {
      const bool is_predicate = std::string_view(error.what()).starts_with("must");
      throw InputError("--" + name + (is_predicate ? " " : ": ") + error.what());
    }
  }

  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  /// What follows "--".
  [[nodiscard]] const std::vector<std::string>& rest() const { return rest_; }

 private:
  std::map<std::string, std::vector<std::string>> values_;
  std::vector<std::string> operands_;
  std::vector<std::string> rest_;
};

/// The options as a table, for --help.
std::string options_text(const std::vector<Option>& options);

}  // namespace hindsight
