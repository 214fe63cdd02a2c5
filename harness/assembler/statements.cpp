#include "harness/assembler/statements.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace hindsight {
namespace {

constexpr std::string_view blanks = " \t\r";

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

bool is_among(std::string_view word, std::initializer_list<std::string_view> lower_case) {
  const auto is_same = [](char any, char lower) { return std::tolower(any) == lower; };
  return std::ranges::any_of(
      lower_case, [&](std::string_view other) { return std::ranges::equal(word, other, is_same); });
}

bool is_prefix(std::string_view word) {
  return is_among(word, {"lock", "rep", "repe", "repz", "repne", "repnz", "xacquire", "xrelease",
                         "data16", "addr32", "rex64", "notrack", "cs", "ds", "es", "fs", "gs"});
}

bool is_data(std::string_view directive) {
  return is_among(directive, {".byte", ".value", ".short", ".word", ".long", ".quad", ".uleb128",
                              ".sleb128", ".string", ".ascii", ".asciz"});
}

class Splitter {
 public:
  explicit Splitter(std::string_view text) : rest_(text) {}

  std::vector<Statement> split() {
    while (!rest_.empty()) add(take_piece());
    return std::move(statements_);
  }

 private:
  void skip_past(std::string_view end, std::size_t from) {
    const std::size_t found = rest_.find(end, from);
    rest_.remove_prefix(found == std::string_view::npos ? rest_.size() : found + end.size());
  }

  /// Up to the end of a line, a semicolon or a comment.
  std::string_view take_piece() {
    std::size_t at = 0;
    for (bool is_quoted = false; at < rest_.size() && rest_[at] != '\n'; ++at) {
      const char c = rest_[at];
      if (c == (is_quoted ? '\\' : '\'') && rest_.substr(at + 1, 1) != "\n") ++at;  // as in $';'
      if (c == '"') is_quoted = !is_quoted;
      if (!is_quoted &&
          (c == ';' || c == '#' || (c == '/' && is_among(rest_.substr(at, 2), {"/*", "//"}))))
        break;
    }
    const std::string_view piece = rest_.substr(0, at);
    const std::string_view ending = rest_.substr(piece.size());
    if (ending.starts_with("#APP") || ending.starts_with("# Start of file scope inline"))
      is_inline_ = true;
    if (ending.starts_with("#NO_APP") || ending.starts_with("# End of file scope inline"))
      is_inline_ = follows_data_ = false;
    skip_past(ending.starts_with("/*") ? "*/" : (ending.starts_with(';') ? ";" : "\n"),
              piece.size());
    return trimmed(piece);
  }

  void add(std::string_view piece) {
    while (!piece.empty()) {
      const std::string_view word = piece.substr(0, piece.find_first_of(" \t:"));
      const bool is_label = piece.substr(word.size()).starts_with(':');
      if (start_ == nullptr && !is_label) start_ = piece.data();
      piece = trimmed(piece.substr(word.size() + (is_label ? 1 : 0)));
      has_lock_ = has_lock_ || (!is_label && is_among(word, {"lock"}));
      if (!is_label && !is_prefix(word)) return finish(word, piece);
    }
  }

  void finish(std::string_view name, std::string_view operands) {
    follow_section(name, operands);
    const std::string_view last = operands.empty() ? name : operands;
    const Statement statement{
        {start_, last.data() + last.size()}, name, operands, is_inline_, has_lock_, follows_data_};
    start_ = nullptr;
    has_lock_ = false;
    const bool is_of_data = statement.is_directive() && is_data(name);
    follows_data_ = is_inline_ && is_of_data;
    const bool assigns = operands.starts_with('=') || name.find('=') != std::string_view::npos;
    if (!assigns && !is_of_data && (sections_.back().is_code || statement.is_directive()))
      statements_.push_back(statement);
  }

  void follow_section(std::string_view name, std::string_view operands) {
    if (!name.starts_with('.')) return;
    if (name == ".pushsection") sections_.push_back(sections_.back());
    if (name == ".popsection" && sections_.size() > 1) sections_.pop_back();
    Section& section = sections_.back();
    if (name == ".previous") std::swap(section.is_code, section.was_code);
    if (name == ".subsection") section.was_code = section.is_code;
    if (!is_among(name, {".text", ".data", ".bss", ".section", ".pushsection"})) return;
    const bool is_code = name == ".text" || operands.starts_with(".text") ||
                         operands.find("\"ax") != std::string_view::npos;
    section = {is_code, section.is_code};
  }

  struct Section {
    bool is_code = true;
    bool was_code = true;  // the one that .previous goes back to
  };

  std::string_view rest_;
  std::vector<Statement> statements_;
  std::vector<Section> sections_{1};
  bool is_inline_ = false;
  bool follows_data_ = false;
  // Of the statement whose prefixes have been read.
  const char* start_ = nullptr;
  bool has_lock_ = false;
};

}  // namespace

std::vector<Statement> statements_of(std::string_view text) {
  return Splitter(text).split();
}

}  // namespace hindsight
