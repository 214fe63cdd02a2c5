#include "checkers/formats/jepsen_log.hpp"

#include <algorithm>
#include <utility>

#include "checkers/formats/jepsen_events.hpp"
#include "checkers/formats/json_records.hpp"

namespace hindsight {
namespace {

constexpr std::string_view spaces = " \t";

class Lines {
 public:
  Lines(TextSource& source, const Diagnostics& diagnostics)
      : source_(source), diagnostics_(diagnostics) {}

  /// False at the end.
  bool next(std::string& line) {
    line.clear();
    ++number_;
    while (!rest_.empty() || !(rest_ = source_.next_block()).empty()) {
      if (std::exchange(after_carriage_return_, false) && rest_.front() == '\n')
        rest_.remove_prefix(1);
      const auto* end =
          std::find_if(rest_.begin(), rest_.end(), [](char c) { return c == '\n' || c == '\r'; });
      line.append(rest_.begin(), end);
      if (line.size() > max_operation_bytes)
        diagnostics_.fail(number_, "this line is past the limit of 1 MiB");
      rest_ = {end, rest_.end()};
      if (rest_.empty()) continue;
      after_carriage_return_ = rest_.front() == '\r';
      rest_.remove_prefix(1);
      return true;
    }
    return !line.empty();
  }

  [[nodiscard]] std::uint32_t number() const { return number_; }

 private:
  TextSource& source_;
  const Diagnostics& diagnostics_;
  std::string_view rest_;
  std::uint32_t number_ = 0;
  bool after_carriage_return_ = false;
};

bool is_event_type(std::string_view word) {
  return word == ":invoke" || word == ":ok" || word == ":fail" || word == ":info";
}

/// Where a process number that is followed by an event type starts, or npos.
std::size_t start_of_event(std::string_view line) {
  std::size_t number = std::string_view::npos;
  for (std::size_t at = line.find_first_not_of(spaces); at != std::string_view::npos;) {
    const std::size_t end = line.find_first_of(spaces, at);
    const std::string_view word = line.substr(at, end - at);
    if (number != std::string_view::npos && is_event_type(word)) return number;
    if (word == ":nemesis") break;
    const bool is_number =
        std::all_of(word.begin(), word.end(), [](char c) { return c >= '0' && c <= '9'; });
    number = is_number ? at : std::string_view::npos;
    at = line.find_first_not_of(spaces, end);
  }
  return std::string_view::npos;
}

/// Whether `prefix` ends with one of the loggers that Jepsen prints events through, so that an
/// event quoted in some other message is not taken for a second one.
bool is_event_logger(std::string_view prefix) {
  prefix = prefix.substr(0, prefix.find_last_not_of(" \t-:") + 1);
  return prefix.substr(prefix.find_last_of(spaces) + 1).starts_with("jepsen.");
}

void add_event(std::string_view text, std::uint32_t line, JepsenEvents& events) {
  EdnParser parser(text);
  const Edn process = parser.value();
  const Edn type = parser.value();
  const Edn f = parser.value();
  // What follows a failure is an error message, in any form.
  const Edn value = type.text == "invoke" || type.text == "ok" ? parser.value() : Edn{};
  events.add({&process, &type, &f, &value}, line);
}

}  // namespace

History read_jepsen_log(TextSource& source, ReadMeter& meter, const Diagnostics& diagnostics) {
  JepsenEvents prefixed;
  JepsenEvents bare;
  std::optional<std::pair<std::uint32_t, std::string>> bare_error;
  std::pair<std::uint32_t, std::string> first_text;
  Lines lines(source, diagnostics);
  for (std::string text;
       lines.next(text) && !meter.is_past_limit(prefixed.history(), bare.history().bytes());) {
    const std::string_view line = text;
    const std::size_t indent = line.find_first_not_of(spaces);
    if (indent == std::string_view::npos) continue;
    if (first_text.first == 0) first_text = {lines.number(), in_quotes(line.substr(indent))};
    const std::size_t start = start_of_event(line);
    if (start == indent && prefixed.empty() && !bare_error) {
      try {
        add_event(line, lines.number(), bare);
      } catch (const InputError& error) {
        bare_error.emplace(lines.number(), error.what());
      }
    } else if (start != std::string_view::npos && is_event_logger(line.substr(0, start))) {
      diagnostics.at_line(lines.number(),
                          [&] { add_event(line.substr(start), lines.number(), prefixed); });
    }
  }
  if (!prefixed.empty() || meter.limit() != Limit::none) return prefixed.finish();
  if (bare_error) diagnostics.fail(bare_error->first, bare_error->second);
  if (bare.empty() && first_text.first != 0) {
    diagnostics.fail(
        first_text.first,
        "expected a JSON object, an EDN map or a log with Jepsen's events, but found " +
            first_text.second);
  }
  return bare.finish();
}

}  // namespace hindsight
