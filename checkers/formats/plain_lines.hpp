// The quick way to read operations: whole lines that hold only known names, integers, Booleans,
// null and strings without escapes, straight into the history and on several cores.
//
// It stops at the first line that is anything else, and leaves that to `parse_record`, which
// explains what is wrong. So it decides no message, and gives only what `OperationRecords::add`
// would. Merely to visit these lines' fields takes simdjson longer than this takes to read them.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "checkers/base/spread.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

class PlainLines {
 public:
  struct Taken {
    std::size_t bytes = 0;
    std::uint32_t lines = 0;
  };

  /// It skips the fields that are `ignored`, a list that may grow between calls.
  PlainLines(Draft& draft, const std::vector<std::string>& ignored, Spread spread)
      : draft_(draft), ignored_(ignored), spread_(std::move(spread)) {}

  /// Adds the operations of the first lines of `text`, which starts a record on that line. If it
  /// uses several cores, it also calls `meanwhile` on one of them.
  Taken take(std::string_view text, std::uint32_t line, const std::function<void()>& meanwhile);

 private:
  class Scanner;

  /// A string or a large integer. Its atom comes from a table, which only one core may change.
  struct Token {
    std::string_view text;
    std::size_t operation;  // its index in the list that it was read into
    Atom Operation::*field;
  };

  struct alignas(128) Share {
    std::string_view text;  // what is left of it
    std::vector<Operation> operations;
    std::vector<Token> tokens;
    std::size_t first = 0;  // how many the earlier shares have
  };

  /// Their operations are counted from `first` in the history.
  void intern(const std::vector<Token>& tokens, std::size_t first);
  /// Returns the text that is left.
  std::string_view take_in_shares(std::string_view text, std::uint32_t line,
                                  const std::function<void()>& meanwhile);

  Draft& draft_;
  const std::vector<std::string>& ignored_;
  Spread spread_;
  std::vector<Share> shares_;
  std::size_t bytes_per_line_ = 100;  // of the last text that was shared
  static constexpr std::size_t least_plain_run = 1000;
  std::size_t plain_run_ = least_plain_run;  // lines since the last that was not plain
};

}  // namespace hindsight
