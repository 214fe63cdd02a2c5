#include "checkers/formats/operation_words.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/models/table.hpp"

namespace hindsight {

std::uint8_t OperationWords::add(std::string_view word) {
  constexpr std::size_t most_words = 256;
  auto known = std::ranges::find(words_, word, &Word::text);
  if (known == words_.end()) {
    const Signature& usual = parse_operation(word);
    if (words_.size() == most_words)
      throw InputError("the file is past the limit of 256 spellings of its operations' names");
    known = words_.insert(known, {abbreviated(word), lower_case(abbreviated(word)), &usual});
  }
  return static_cast<std::uint8_t>(known - words_.begin());
}

bool OperationWords::has(std::string_view name) const {
  return std::ranges::any_of(words_, [&](const Word& word) { return word.usual->name == name; });
}

bool OperationWords::has_spelling(std::string_view name) const {
  return std::ranges::find(words_, name, &Word::in_lower_case) != words_.end();
}

std::vector<const Signature*> OperationWords::meanings_in(const Model& model) const {
  std::vector<const Signature*> meanings;
  meanings.reserve(words_.size());
  for (const Word& word : words_) {
    const bool asks_presence = model.holds == Holds::presence && word.usual->returns_value() &&
                               !word.usual->writes() && !word.usual->uses_snapshot();
    meanings.push_back(asks_presence ? find_presence_test(model) : model.find(word.text));
  }
  return meanings;
}

const Signature* find_presence_test(const Model& model) {
  const auto found = std::ranges::find_if(model.operations, [](const Signature& operation) {
    return !operation.writes() && operation.result == ResultType::boolean;
  });
  return found == model.operations.end() ? nullptr : &*found;
}

}  // namespace hindsight
