#include "harness/supervisor/campaigns/commented_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "checkers/base/json.hpp"
#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/text_file.hpp"

namespace hindsight {
namespace {

constexpr std::size_t largest_written_file = std::size_t{16} << 20U;
constexpr std::size_t deepest_written_value = 64;

/// Where the comment or the text that starts at `at` ends, or else `at + 1`.
std::size_t end_of_piece(std::string_view text, std::size_t at) {
  const std::string_view rest = text.substr(at);
  if (rest.starts_with("//")) return text.find_first_of("\r\n", at);
  if (rest.starts_with("/*")) return std::min(text.find("*/", at + 2), text.size()) + 2;
  if (rest.front() != '"') return at + 1;
  for (++at; at < text.size() && text[at] != '"'; ++at) {
    if (text[at] == '\\') ++at;
  }
  return at + 1;
}

/// Editors that allow comments also allow a comma before a closing bracket. The parser does not.
void blank_trailing_commas(std::string& text) {
  constexpr std::size_t none = std::string::npos;
  std::size_t comma = none;
  char last = '[';
  for (std::size_t at = 0; at < text.size(); at = end_of_piece(text, at)) {
    const char next = text[at];
    if (std::string_view(" \t\r\n/").find(next) != none) continue;
    if (comma != none && (next == ']' || next == '}')) text[comma] = ' ';
    comma = next == ',' && last != '[' && last != '{' ? at : none;
    last = next;
  }
}

/// The parser's message without its code, its position and its copy of the input.
std::string syntax_problem(std::string_view message) {
  if (message.find("unexpected end of input") != std::string_view::npos)
    return "the file ends too soon, before its JSON is complete";
  const std::size_t dash = message.find(" - ");
  message.remove_prefix(dash != std::string_view::npos ? dash + 3 : message.find("] ") + 2);
  message = message.substr(0, message.find("; last read"));
  if (message == "invalid literal")
    return "this is not JSON, which has names and texts in straight double quotes, true and false "
           "in lower case, and here comments after //";
  return "this is not JSON: " + printable(abbreviated(message, 100));
}

/// The parser does not say where a value is. It reads at most one character past a value, so its
/// position in the input gives the line.
class LocatedJsonBuilder final : public nlohmann::json_sax<Json> {
 public:
  LocatedJsonBuilder(const std::string& text, const Diagnostics& diagnostics)
      : text_(text), stream_(text), diagnostics_(diagnostics) {}

  LocatedJson build() {
    Json::sax_parse(stream_, this, Json::input_format_t::json, /*strict=*/true,
                    /*ignore_comments=*/true);
    return std::move(open_.front().value.items.front());
  }

  bool null() override { return add(Kind::null, ""); }
  bool boolean(bool value) override { return add(Kind::boolean, value ? "true" : "false"); }
  bool number_integer(std::int64_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  bool number_unsigned(std::uint64_t value) override {
    return add(Kind::number, std::to_string(value));
  }
  /// A whole number may be written 3.0 or 1e6, and is kept as its digits.
  bool number_float(double value, const std::string& typed) override {
    const bool is_whole = std::trunc(value) == value && std::abs(value) < 0x1p53;
    return add(Kind::number, is_whole ? fmt::format("{:.0f}", value) : typed);
  }
  bool string(std::string& text) override { return add(Kind::text, without_nul(text)); }
  bool binary(binary_t& /*bytes*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(Kind::object); }
  bool end_object() override { return close(); }
  bool start_array(std::size_t /*size*/) override { return open(Kind::list); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    if (!open_.back().names.insert(name).second)
      diagnostics_.fail(line(), in_quotes(name) + " is given twice");
    next_ = {.line = line(), .name = without_nul(name)};
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const Json::exception& error) override {
    diagnostics_.fail(line(), syntax_problem(error.what()));
  }

 private:
  using Kind = LocatedJson::Kind;

  struct Open {
    LocatedJson value;
    std::set<std::string> names;
  };

  /// Of the last character read.
  std::uint32_t line() {
    const std::streamoff read = stream_.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
    for (; static_cast<std::streamoff>(counted_) + 1 < read; ++counted_) {
      const bool lone_return = text_[counted_] == '\r' && text_[counted_ + 1] != '\n';
      if (text_[counted_] == '\n' || lone_return) ++line_;
    }
    return line_;
  }

  /// The system takes a NUL for the end of a path or a compiler's flag, so a text with one is
  /// refused.
  const std::string& without_nul(const std::string& text) {
    if (text.find('\0') != std::string::npos)
      diagnostics_.fail(line(), in_quotes(text) + " has a NUL character");
    return text;
  }

  LocatedJson take_next(Kind kind, std::string text) {
    LocatedJson value = std::exchange(next_, {});
    if (value.line == 0) value.line = line();
    value.kind = kind;
    value.text = std::move(text);
    return value;
  }

  bool add(Kind kind, std::string text) {
    open_.back().value.items.push_back(take_next(kind, std::move(text)));
    return true;
  }

  bool open(Kind kind) {
    if (open_.size() > deepest_written_value)
      diagnostics_.fail(line(),
                        fmt::format("nesting is past the limit of {}", deepest_written_value));
    open_.push_back({take_next(kind, "")});
    return true;
  }

  bool close() {
    LocatedJson closed = std::move(open_.back().value);
    open_.pop_back();
    open_.back().value.items.push_back(std::move(closed));
    return true;
  }

  const std::string& text_;
  std::istringstream stream_;
  const Diagnostics& diagnostics_;
  std::vector<Open> open_{1};  // the first holds the whole
  LocatedJson next_;
  std::size_t counted_ = 0;
  std::uint32_t line_ = 1;
};

}  // namespace

LocatedJson read_commented_json(const std::string& path) {
  TextFile source(path);
  const Diagnostics diagnostics(path);
  std::string text;
  for (std::string_view block = source.next_block(); !block.empty(); block = source.next_block()) {
    text += block;
    if (text.size() > largest_written_file) diagnostics.fail(0, "it is past the limit of 16 MiB");
  }
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) diagnostics.fail(0, "it is empty");
  blank_trailing_commas(text);
  return LocatedJsonBuilder(text, diagnostics).build();
}

}  // namespace hindsight
