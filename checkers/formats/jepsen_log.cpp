#include "checkers/formats/jepsen_log.hpp"

#include <algorithm>
#include <utility>

#include "checkers/formats/jepsen_events.hpp"
#include "checkers/formats/lines.hpp"

namespace hindsight {
namespace {

constexpr std::string_view spaces = " \t";

bool is_event_type(std::string_view word) {
  return word == ":invoke" || word == ":ok" || word == ":fail" || word == ":info";
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// Where an event starts, or npos. That is a process, which is a number or a keyword, and an event
/// type. Printed maps have keywords before event types too, so a keyword needs a third to follow.
std::size_t start_of_event(std::string_view line) {
  std::string_view previous;
  for (std::size_t at = line.find_first_not_of(spaces); at != std::string_view::npos;) {
    const std::size_t end = line.find_first_of(spaces, at);
    const std::string_view word = line.substr(at, end - at);
    at = line.find_first_not_of(spaces, end);
    if (word == ":nemesis") break;
    if (!previous.empty() && is_event_type(word)) {
      const bool is_named = previous.starts_with(':') && previous != ":type" &&
                            at != std::string_view::npos && line[at] == ':';
      if (is_named || std::ranges::all_of(previous, is_digit))
        return static_cast<std::size_t>(previous.data() - line.data());
    }
    previous = word;
  }
  return std::string_view::npos;
}

/// `prefix` without the dates, times, indices and punctuation at its end, as in "[ 1500 ms ] -".
std::string_view without_stamps(std::string_view prefix) {
  constexpr std::string_view punctuation = " \t-:|,[]()<>";
  for (;;) {
    prefix = prefix.substr(0, prefix.find_last_not_of(punctuation) + 1);
    const std::size_t start = prefix.find_last_of(spaces) + 1;
    std::string_view word = prefix.substr(start);
    word.remove_prefix(std::min(word.find_first_not_of(punctuation), word.size()));
    const bool is_unit = word == "ns" || word == "us" || word == "ms" || word == "s";
    if (word.empty() || !(is_digit(word.front()) || is_unit)) return prefix;
    prefix = prefix.substr(0, start);
  }
}

/// Whether `prefix` ends with one of the loggers that Jepsen prints events through, so that an
/// event quoted in some other message is not taken for a second one.
bool is_event_logger(std::string_view prefix) {
  return prefix.substr(prefix.find_last_of(spaces) + 1).starts_with("jepsen.");
}

/// The next value, or nil if what follows is not EDN.
Edn value_if_any(EdnParser& parser) {
  try {
    return parser.value();
  } catch (const InputError&) {
    return {};
  }
}

/// Takes bare events until the first that follows a logger, and from then on only those.
class LogEvents {
 public:
  explicit LogEvents(const JepsenReading& reading) : reading_(reading) { start_over(); }

  void take_line(std::string_view line, std::uint32_t number) {
    const std::size_t start = start_of_event(line);
    if (start == std::string_view::npos) return;
    const std::string_view prefix = without_stamps(line.substr(0, start));
    if (is_event_logger(prefix)) {
      if (!std::exchange(has_logger_, true)) start_over();
      reading_.diagnostics.at_line(number, [&] { add(line.substr(start), number); });
    } else if (prefix.empty() && !has_logger_ && !bare_error_) {
      try {
        add(line.substr(start), number);
      } catch (const InputError& error) {
        bare_error_.emplace(number, error.what());
      }
    }
  }

  [[nodiscard]] std::size_t bytes() const { return events_->bytes(); }

  /// False if there were no events.
  bool finish() {
    if (bare_error_) reading_.diagnostics.fail(bare_error_->first, bare_error_->second);
    events_->finish(reading_.diagnostics);
    return !events_->empty();
  }

 private:
  void start_over() {
    reading_.draft = {};
    events_.emplace(reading_.draft, reading_.model);
    bare_error_.reset();
  }

  void add(std::string_view text, std::uint32_t line) {
    EdnParser parser(text, reading_.meter);
    const Edn process = parser.value();
    const Edn type = parser.value();
    const Edn f = parser.value();
    // What follows a failure is an error message, in any form, and a bystander may print anything.
    const bool has_value =
        (type.text == "invoke" || type.text == "ok") && !is_bystander({&process, &type, &f});
    Edn value = has_value ? parser.value() : Edn{};
    if (!has_value && f.text == drain_word) value = value_if_any(parser);
    events_->add({&process, &type, &f, &value}, line);
  }

  const JepsenReading& reading_;
  std::optional<JepsenEvents> events_;
  bool has_logger_ = false;
  /// It stands only if no event with a logger follows.
  std::optional<std::pair<std::uint32_t, std::string>> bare_error_;
};

}  // namespace

void read_jepsen_log(TextSource& source, const JepsenReading& reading) {
  LogEvents events(reading);
  std::pair<std::uint32_t, std::string> first_text;
  Lines lines(source, reading.diagnostics);
  for (std::string_view line; lines.next(line); reading.meter.count_record(events.bytes())) {
    const std::size_t indent = line.find_first_not_of(spaces);
    if (indent == std::string_view::npos) continue;
    if (first_text.first == 0) first_text = {lines.number(), in_quotes(line.substr(indent))};
    events.take_line(line, lines.number());
  }
  if (events.finish() || first_text.first == 0) return;
  reading.diagnostics.fail(
      first_text.first,
      "expected a JSON object, an EDN map or a log with Jepsen's events, but found " +
          first_text.second);
}

}  // namespace hindsight
