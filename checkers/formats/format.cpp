#include "checkers/formats/format.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "checkers/base/text.hpp"
#include "checkers/formats/json_records.hpp"
#include "checkers/formats/text_logs.hpp"

namespace hindsight {
namespace {

/// Skips white space, opening brackets and EDN's comments.
std::string_view from_first_item(std::string_view text) {
  const std::string skipped = std::string(record_separators) + "[(";
  for (;;) {
    text.remove_prefix(std::min(text.find_first_not_of(skipped), text.size()));
    if (!text.starts_with(';')) return text;
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  }
}

/// Whether `name` is followed by a colon somewhere in `text`.
bool has_field(std::string_view text, std::string_view name) {
  for (auto at = text.find(name); at != std::string_view::npos; at = text.find(name, at + 1)) {
    const std::size_t next = text.find_first_not_of(" \t\r\n", at + name.size());
    if (next != std::string_view::npos && text[next] == ':') return true;
  }
  return false;
}

}  // namespace

std::optional<Format> parse_format(std::string_view name) {
  const std::vector<std::string> names{"jsonl",       "edn",       "jepsen-json", "jepsen-log",
                                       "call-return", "intervals", "auto"};
  const auto found = std::find(names.begin(), names.end(), lower_case(name));
  if (found == names.end()) throw InputError(unknown_name("format", name, names));
  if (*found == "auto") return std::nullopt;
  return static_cast<Format>(found - names.begin());
}

Format detect_format(TextSource& source) {
  const std::string_view start = source.peek();
  if (const std::optional<Format> log = detect_text_log(start)) return *log;
  const std::string_view text = from_first_item(start);
  if (text.empty() || text.front() == ']' || text.front() == ')') {
    return start.find_first_of(";(") == std::string_view::npos ? Format::jsonl : Format::edn;
  }
  if (text.starts_with("#jepsen") || text.starts_with("#knossos") || text.starts_with("#_"))
    return Format::edn;
  if (text.front() != '{') return Format::jepsen_log;
  if (from_first_item(text.substr(1)).starts_with(':')) return Format::edn;
  const bool has_events = has_field(text, "\"type\"") && has_field(text, "\"f\"") &&
                          !has_field(lower_case(text), "\"call\"");
  return has_events ? Format::jepsen_json : Format::jsonl;
}

}  // namespace hindsight
