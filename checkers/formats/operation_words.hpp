// The names that one file gives its operations. What a name means depends on the model, which may
// be known only once the file has been read, and a message quotes it as the file has it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <algorithm>
#include "checkers/history/history.hpp"

namespace hindsight {

class OperationWords {
 public:
  /// The number of `word`, for `Operation::word`. Throws InputError, without a place, if no model
  /// has such an operation.
  std::uint8_t add(std::string_view word);

  /// The same, if it has been added.
  [[nodiscard]] std::optional<std::uint8_t> find(std::string_view word) const {
    for (std::size_t i = 0; i < words_.size(); ++i) {
      if (words_[i].text == word) return static_cast<std::uint8_t>(i);
    }
    return std::nullopt;
  }

  /// As the file has it.
  [[nodiscard]] const std::string& of(const Operation& op) const { return words_[op.word].text; }
  /// Whether that is `name`, in any letter case.
  [[nodiscard]] bool is(const Operation& op, std::string_view name) const {
    return words_[op.word].in_lower_case == name;
  }

  /// What the word most often means, which tells a reader what form its arguments take.
  [[nodiscard]] const Signature& usual_meaning(std::uint8_t word) const {
    return *words_[word].usual;
  }
  /// Whether some word usually means the operation called `name`.
  [[nodiscard]] bool has(std::string_view name) const;
  [[nodiscard]] bool has_snapshots() const {
    return std::ranges::any_of(words_,
                               [](const Word& word) { return word.usual->uses_snapshot(); });
  }
  /// Whether some word is `name`, in any letter case.
  [[nodiscard]] bool has_spelling(std::string_view name) const;

  /// What each word means in `model`, or null. A read of a value asks for presence if the model
  /// holds no more than that.
  [[nodiscard]] std::vector<const Signature*> meanings_in(const Model& model) const;

 private:
  struct Word {
    std::string text;
    std::string in_lower_case;
    const Signature* usual;
  };

  std::vector<Word> words_;
};

/// The operation of `model` that only reports whether a key is present, or null.
const Signature* find_presence_test(const Model& model);

}  // namespace hindsight
