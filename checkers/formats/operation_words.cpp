#include "checkers/formats/operation_words.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"

namespace hindsight {

void OperationWords::name(Operation& op, std::string_view word) {
  constexpr std::size_t most_words = 256;
  auto known = std::ranges::find(words_, word, &Word::text);
  if (known == words_.end()) {
    const OpKind kind = parse_op_kind(word);
    if (words_.size() == most_words)
      throw InputError("the file is past the limit of 256 spellings of its operations' names");
    known = words_.insert(known, {abbreviated(word), lower_case(abbreviated(word)), kind});
  }
  op.kind = known->kind;
  op.word = static_cast<std::uint8_t>(known - words_.begin());
}

}  // namespace hindsight
