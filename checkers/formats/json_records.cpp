#include "checkers/formats/json_records.hpp"

#include <fmt/format.h>

namespace hindsight {
namespace {

bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r';
}

}  // namespace

bool JsonRecords::refill() {
  if (rest_.empty()) rest_ = source_.next_block();
  return !rest_.empty();
}

void JsonRecords::count_line(char c) {
  if (c == '\r' || (c == '\n' && !after_carriage_return_)) ++line_;
  after_carriage_return_ = c == '\r';
}

void JsonRecords::skip_between_records(char c) {
  if (c == (in_array_ ? ']' : '[')) {
    in_array_ = !in_array_;
  } else if (record_separators.find(c) == std::string_view::npos) {
    diagnostics_.fail(line_, fmt::format("expected a JSON object, but found {}",
                                         in_quotes(rest_.substr(0, rest_.find_first_of("\r\n")))));
  }
  count_line(c);
}

bool JsonRecords::skip_to_record() {
  for (; refill(); rest_.remove_prefix(1)) {
    if (rest_.front() == '{') return true;
    skip_between_records(rest_.front());
  }
  if (in_array_) diagnostics_.fail(line_, "the file was cut off: its array is never closed");
  return false;
}

bool JsonRecords::scan(Scan& state, char c) {
  count_line(c);
  if (state.in_string) {
    if (c == '\n' || c == '\r') {
      diagnostics_.fail(line_ - 1, "the line was cut off inside a string, or lacks a quote");
    }
    state.in_string = state.escaped || c != '"';
    state.escaped = !state.escaped && c == '\\';
    return false;
  }
  if (is_space(c)) return false;
  if (c == '{' || c == '[') {
    const bool may_open = state.last_mark == ':' ||
                          (state.depth > 1 && (state.last_mark == ',' || state.last_mark == '['));
    if (!may_open && line_ > state.first_line) {
      diagnostics_.fail(state.first_line, "this record was cut off: its '{' is never closed");
    }
    if (++state.depth > max_nesting) {
      diagnostics_.fail(line_, fmt::format("nesting is past the limit of {} deep", max_nesting));
    }
  }
  state.in_string = c == '"';
  state.last_mark = c;
  return (c == '}' || c == ']') && --state.depth == 0;
}

std::optional<JsonRecord> JsonRecords::next() {
  if (!skip_to_record()) return std::nullopt;
  Scan state{.first_line = line_};
  spill_.clear();
  while (refill()) {
    std::size_t length = 0;
    bool closed = false;
    while (length < rest_.size() && !closed) closed = scan(state, rest_[length++]);
    const std::string_view piece = rest_.substr(0, length);
    rest_.remove_prefix(length);
    if (spill_.size() + length > max_record_bytes)
      diagnostics_.fail(state.first_line, record_too_long);
    // A string that grows is briefly held twice.
    meter_.require_room_for_record(2 * (spill_.size() + length));
    if (!closed || !spill_.empty()) spill_ += piece;
    if (closed) return JsonRecord{spill_.empty() ? piece : spill_, state.first_line};
  }
  diagnostics_.fail(state.first_line, "the last line was cut off: its '{' is never closed");
}

}  // namespace hindsight
