// EDN, the notation of Clojure and so of Jepsen: https://github.com/edn-format/edn
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "checkers/formats/read_meter.hpp"
#include "checkers/formats/text_source.hpp"

namespace hindsight {

struct Edn {
  /// `other` is all that a history has no use for: decimals, symbols and characters.
  enum class Type : std::uint8_t { nil, boolean, integer, string, keyword, list, set, map, other };

  Type type = Type::nil;
  std::int64_t integer = 0;  ///< Of a Boolean or an integer.
  std::string text;          ///< Of a string, of a keyword without its colon, or of an `other`.
  std::vector<Edn> items;    ///< Of a list, a vector or a set. A map's keys and values alternate.

  /// For a message: "nil", ":read", "a list".
  [[nodiscard]] std::string describe() const;
};

/// Tags are skipped, so a record reads as its map. Enforces the limits on size and nesting.
/// Throws InputError without a place; `line()` is where it had got to.
class EdnParser {
 public:
  EdnParser(TextSource& source, const ReadMeter& meter) : source_(&source), meter_(meter) {}
  EdnParser(std::string_view text, const ReadMeter& meter) : meter_(meter), rest_(text) {}

  static constexpr int end_of_text = -1;

  /// The character that starts the next value or ends a collection, past any comment.
  int next_mark();
  /// Passes the character that `next_mark` gave.
  void skip_mark() { take(); }
  Edn value();

  [[nodiscard]] std::uint32_t line() const { return line_; }

 private:
  int peek();
  char take();
  int next_mark(int depth);
  Edn value(int depth);
  Edn collection(Edn::Type type, char closer, int depth);
  Edn after_hash(int depth);
  Edn string();
  void escape(std::string& text);
  std::string word();

  TextSource* source_ = nullptr;
  const ReadMeter& meter_;
  std::string_view rest_;
  std::uint32_t line_ = 1;
  bool after_carriage_return_ = false;
  bool after_hash_ = false;  // next_mark has passed a '#' to see what follows
  // Of the outermost value that is being read.
  std::size_t value_bytes_ = 0;
  std::size_t value_parts_ = 0;
  bool in_value_ = false;
};

}  // namespace hindsight
