#include "checkers/formats/edn.hpp"

#include <fmt/format.h>

#include <boost/locale/utf.hpp>
#include <charconv>
#include <iterator>
#include <utility>

#include "checkers/base/text.hpp"
#include "checkers/formats/json_records.hpp"

namespace hindsight {
namespace {

bool is_blank(int c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r' || c == ',';
}

bool ends_word(int c) {
  return is_blank(c) || c == EdnParser::end_of_text || c == '"' || c == ';' || c == '(' ||
         c == ')' || c == '[' || c == ']' || c == '{' || c == '}';
}

Edn from_word(std::string word) {
  if (word == "nil") return {};
  if (word == "true" || word == "false") return {Edn::Type::boolean, word == "true" ? 1 : 0};
  if (word.starts_with(':')) return {Edn::Type::keyword, 0, word.substr(1)};
  std::string_view digits = word;
  if (digits.starts_with('+')) digits.remove_prefix(1);
  if (digits.ends_with('N')) digits.remove_suffix(1);
  std::int64_t number = 0;
  const auto parsed = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (parsed.ec == std::errc{} && parsed.ptr == digits.data() + digits.size())
    return {Edn::Type::integer, number};
  return {Edn::Type::other, 0, std::move(word)};
}

}  // namespace

std::string Edn::describe() const {
  switch (type) {
    case Type::nil: return "nil";
    case Type::boolean: return integer != 0 ? "true" : "false";
    case Type::integer: return std::to_string(integer);
    case Type::string: return "the string " + in_quotes(text);
    case Type::keyword: return printable(abbreviated(":" + text));
    case Type::list: return "a list of " + std::to_string(items.size());
    case Type::set: return "a set";
    case Type::map: return "a map";
    case Type::other: return printable(abbreviated(text));
  }
  return {};
}

int EdnParser::peek() {
  if (rest_.empty() && source_ != nullptr) rest_ = source_->next_block();
  return rest_.empty() ? end_of_text : static_cast<unsigned char>(rest_.front());
}

char EdnParser::take() {
  if (peek() == end_of_text) throw InputError("the text was cut off inside a value");
  if (in_value_ && ++value_bytes_ > max_record_bytes)
    throw InputError(std::string(record_too_long));
  const char c = rest_.front();
  rest_.remove_prefix(1);
  if (c == '\r' || (c == '\n' && !after_carriage_return_)) ++line_;
  after_carriage_return_ = c == '\r';
  return c;
}

int EdnParser::next_mark() {
  return next_mark(0);
}

int EdnParser::next_mark(int depth) {
  while (!after_hash_) {
    const int c = peek();
    if (c != ';' && c != '#' && !is_blank(c)) return c;
    take();
    while (c == ';' && peek() != '\n' && peek() != '\r' && peek() != end_of_text) take();
    after_hash_ = c == '#' && peek() != '_';
    if (c == '#' && !after_hash_) {
      take();
      value(depth + 1);
    }
  }
  return '#';
}

Edn EdnParser::value() {
  return value(0);
}

Edn EdnParser::value(int depth) {
  if (depth > max_nesting)
    throw InputError(fmt::format("nesting is past the limit of {} deep", max_nesting));
  const bool is_outermost = !std::exchange(in_value_, true);
  if (is_outermost) value_bytes_ = value_parts_ = 0;
  // A list that grows by doubling briefly takes three times its items' room.
  if (++value_parts_ % 1024 == 0) meter_.require_room(3 * value_parts_ * sizeof(Edn));
  Edn result;
  switch (next_mark(depth)) {
    case '#': result = after_hash(depth); break;
    case '"': result = string(); break;
    case '(': result = collection(Edn::Type::list, ')', depth); break;
    case '[': result = collection(Edn::Type::list, ']', depth); break;
    case '{': result = collection(Edn::Type::map, '}', depth); break;
    case ')':
    case ']':
    case '}': throw InputError(fmt::format("this is not valid EDN: an unexpected '{}'", take()));
    default: result = from_word(word());
  }
  in_value_ = !is_outermost;
  return result;
}

Edn EdnParser::collection(Edn::Type type, char closer, int depth) {
  constexpr std::size_t usual_map_items = 12;
  const bool is_event = value_parts_ <= 2;  // the outermost value, perhaps after a tag
  Edn result{type};
  if (type == Edn::Type::map && is_event) result.items.reserve(usual_map_items);
  take();
  while (next_mark(depth) != closer) result.items.push_back(value(depth + 1));
  take();
  if (type == Edn::Type::map && result.items.size() % 2 != 0) {
    throw InputError("this is not valid EDN: a map has a key without a value");
  }
  return result;
}

Edn EdnParser::after_hash(int depth) {
  after_hash_ = false;
  if (peek() == '{') return collection(Edn::Type::set, '}', depth);
  if (peek() == '"') return {Edn::Type::other, 0, string().text};  // a regular expression
  const std::string tag = word();
  if (tag.starts_with('#') || tag.starts_with('\'')) return {Edn::Type::other, 0, "#" + tag};
  return value(depth + 1);
}

Edn EdnParser::string() {
  Edn result{Edn::Type::string};
  take();
  for (char c = take(); c != '"'; c = take()) {
    if (c == '\\') {
      escape(result.text);
    } else {
      result.text += c;
    }
  }
  return result;
}

void EdnParser::escape(std::string& text) {
  constexpr std::string_view letters = "tnrbf";
  constexpr std::string_view meanings = "\t\n\r\b\f";
  const char c = take();
  if (c != 'u') {
    const std::size_t at = letters.find(c);
    text += at == std::string_view::npos ? c : meanings[at];
    return;
  }
  const std::string digits{take(), take(), take(), take()};
  unsigned code = 0;
  const char* end = digits.data() + digits.size();
  if (std::from_chars(digits.data(), end, code, 16).ptr != end) {
    throw InputError("this is not valid EDN: \\u needs four hexadecimal digits");
  }
  // Each half of a surrogate pair is encoded alone, which still keeps unequal strings unequal.
  boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(text));
}

std::string EdnParser::word() {
  std::string text(1, take());
  if (text == "\\") text += take();  // a character, which may be a bracket
  while (!ends_word(peek())) text += take();
  return text;
}

}  // namespace hindsight
