// A text, line by line, with any of the three line endings.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/text_source.hpp"

namespace hindsight {

class Lines {
 public:
  Lines(TextSource& source, const Diagnostics& diagnostics)
      : source_(source), diagnostics_(diagnostics) {}

  /// False at the end. The line is valid until the next call.
  bool next(std::string_view& line) {
    held_.clear();
    ++number_;
    while (!rest_.empty() || !(rest_ = source_.next_block()).empty()) {
      if (std::exchange(after_carriage_return_, false) && rest_.front() == '\n')
        rest_.remove_prefix(1);
      const auto* end =
          std::find_if(rest_.begin(), rest_.end(), [](char c) { return c == '\n' || c == '\r'; });
      line = {rest_.begin(), end};
      rest_ = {end, rest_.end()};
      if (rest_.empty() || !held_.empty()) line = held_.append(line);
      if (line.size() > max_record_bytes) diagnostics_.fail(number_, record_too_long);
      if (rest_.empty()) continue;
      after_carriage_return_ = rest_.front() == '\r';
      rest_.remove_prefix(1);
      return true;
    }
    line = held_;
    return !line.empty();
  }

  [[nodiscard]] std::uint32_t number() const { return number_; }

 private:
  TextSource& source_;
  const Diagnostics& diagnostics_;
  std::string_view rest_;
  std::string held_;  // the start of a line that spans blocks
  std::uint32_t number_ = 0;
  bool after_carriage_return_ = false;
};

}  // namespace hindsight
