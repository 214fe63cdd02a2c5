// The names that one file gives its operations, kept so that a message can quote them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

class OperationWords {
 public:
  /// Sets the kind and the word of `op`. Throws InputError, without a place, for an unknown name.
  void name(Operation& op, std::string_view word);

  /// As the file has it.
  [[nodiscard]] const std::string& of(const Operation& op) const { return words_[op.word].text; }
  /// Whether that is `name`, in any letter case.
  [[nodiscard]] bool is(const Operation& op, std::string_view name) const {
    return words_[op.word].in_lower_case == name;
  }

 private:
  struct Word {
    std::string text;
    std::string in_lower_case;
    OpKind kind;
  };

  std::vector<Word> words_;
};

}  // namespace hindsight
