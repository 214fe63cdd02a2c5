#include "checkers/formats/text_logs.hpp"

#include <fmt/format.h>

#include <charconv>
#include <set>
#include <unordered_map>

#include "checkers/formats/lines.hpp"
#include "checkers/models/collections.hpp"
#include "checkers/models/guarded_models.hpp"
#include "checkers/models/table.hpp"

namespace hindsight {
namespace {

constexpr std::string_view object_mark = "@object";

bool separates_words(char c) {
  return c == ' ' || c == '\t' || c == '\x1A';
}

std::string_view without_blanks(std::string_view text) {
  while (!text.empty() && separates_words(text.front())) text.remove_prefix(1);
  while (!text.empty() && separates_words(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first word from `text`, and the blanks after it.
std::string_view take_word(std::string_view& text) {
  const std::string_view word(text.begin(), std::ranges::find_if(text, separates_words));
  text = without_blanks(text.substr(word.size()));
  return word;
}

std::optional<std::int64_t> whole_number(std::string_view word) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
  return error == std::errc{} && end == word.end() ? std::optional(number) : std::nullopt;
}

Atom atom_of_word(std::string_view word, AtomTable& atoms) {
  const std::optional<std::int64_t> number = whole_number(word);
  return number ? atoms.integer(*number) : atoms.string(word);
}

/// fastlin's priority queue gives up its greatest value.
const Model* interval_log_model(std::string_view comment) {
  const std::string name = lower_case(without_blanks(comment));
  if (name == "priorityqueue") return &models::max_priority_queue;
  return name == "queue" || name == "stack" || name == "set" ? parse_history_model(name) : nullptr;
}

/// Calls `take_comment` with what follows each '#' that starts a line, and `take_line` with each
/// other line that is not blank, and its number.
template <class TakeComment, class TakeLine>
void for_each_line(TextSource& source, const JepsenReading& reading,
                   const TakeComment& take_comment, const TakeLine& take_line) {
  Lines lines(source, reading.diagnostics);
  for (std::string_view line; lines.next(line); reading.meter.count_record(0)) {
    line = without_blanks(line);
    if (line.empty()) continue;
    reading.diagnostics.at_line(lines.number(), [&] {
      line.front() == '#' ? take_comment(line.substr(1)) : take_line(line, lines.number());
    });
  }
}

class CallReturnLog {
 public:
  explicit CallReturnLog(Draft& draft) : draft_(draft), history_(draft.history) {}

  void take_comment(std::string_view comment) {
    comment = without_blanks(comment);
    if (take_word(comment) != object_mark) return;
    if (model != nullptr) throw InputError("a second @object; give each history a file of its own");
    constexpr std::string_view prefix = "atomic-";
    model =
        parse_history_model(comment.starts_with(prefix) ? comment.substr(prefix.size()) : comment);
    if (model->find(OpKind::push) == nullptr)
      throw InputError("this form of log is for queues and stacks");
  }

  void take_line(std::string_view line, std::uint32_t number) {
    const std::size_t bracket = line.find(']');
    std::string_view rest =
        bracket == std::string_view::npos ? "" : without_blanks(line.substr(bracket + 1));
    const std::string_view event = take_word(rest);
    if (line.front() != '[' || (event != "call" && event != "return"))
      throw InputError("expected '[ID] call ...' or '[ID] return', but found " + in_quotes(line));
    const Atom id = atom_of_word(without_blanks(line.substr(1, bracket - 1)), history_.atoms);
    event == "call" ? call(id, rest, number) : finish(id, rest, number);
  }

  const Model* model = nullptr;

 private:
  struct Open {
    std::size_t index;
    Atom argument;  // a removal may have its result there
  };

  [[nodiscard]] bool adds(const Operation& op) const {
    const Signature* operation = models::queue.find(draft_.words.of(op));
    return operation != nullptr && operation->takes_value();
  }

  void call(Atom id, std::string_view text, std::uint32_t line) {
    const std::size_t end = std::min(text.find_first_of("( \t"), text.size());
    std::string_view given = without_blanks(text.substr(end));
    if (given.starts_with('(') != given.ends_with(')'))
      throw InputError("the brackets do not match in " + in_quotes(text));
    if (given.starts_with('(')) given = without_blanks(given.substr(1, given.size() - 2));
    const Atom argument = given.empty() ? Atom::missing : atom_of_word(given, history_.atoms);
    Operation op{.call = line,
                 .ret = line,
                 .thread = id,
                 .version = no_version,
                 .line = line,
                 .pending = true};
    op.word = draft_.words.add(text.substr(0, end));
    if (adds(op)) op.value = argument;
    open_[id] = {history_.operations.size(), argument};
    history_.operations.push_back(op);
  }

  void finish(Atom id, std::string_view result, std::uint32_t line) {
    const auto open = open_.find(id);
    if (open == open_.end())
      throw InputError(
          fmt::format("[{}] returns, but has no open call", history_.atoms.display(id)));
    Operation& op = history_.operations[open->second.index];
    op.ret = line;
    op.pending = false;
    if (adds(op)) {
      if (lower_case(result) == "false") op.result = Atom::no;
    } else if (result.empty()) {
      op.result = std::max(open->second.argument, Atom::null);
    } else {
      op.result = atom_of_word(result, history_.atoms);
    }
    open_.erase(open);
  }

  Draft& draft_;
  History& history_;
  std::unordered_map<Atom, Open> open_;
};

class IntervalLog {
 public:
  IntervalLog(Draft& draft, const Model* given) : model(given), draft_(draft) {}

  void take_comment(std::string_view comment) {
    if (model == nullptr) model = interval_log_model(comment);
  }

  void take_line(std::string_view line, std::uint32_t number) {
    std::string_view rest = line;
    const std::string_view name = take_word(rest);
    const std::string_view value = take_word(rest);
    const std::optional<std::int64_t> start = whole_number(take_word(rest));
    const std::optional<std::int64_t> end = whole_number(take_word(rest));
    if (!start || !end || !rest.empty())
      throw InputError("expected an operation, a value and two whole times, but found " +
                       in_quotes(line));
    if (*end < *start)
      throw InputError(
          fmt::format("the operation ends at {}, before its start at {}", *end, *start));
    if (model == nullptr)
      throw InputError("no line such as '# queue' has named the model; give --model");
    Operation op{.call = *start,
                 .ret = *end == *start ? *end : *end - 1,
                 .version = no_version,
                 .line = number};
    op.thread = lane_for(op);
    const Atom atom = atom_of_word(value, draft_.history.atoms);
    const std::string plain = lower_case(name);
    const bool has_answer = plain == "contains_true" || plain == "contains_false";
    op.word = draft_.words.add(has_answer ? "contains" : name);
    if (op.word == meanings_.size()) meanings_.push_back(model->find(draft_.words.of(op)));
    const Signature* meaning = meanings_[op.word];
    if (meaning == nullptr || meaning->extent != Extent::none) {
      op.key = atom;
      op.result = boolean_atom(plain != "contains_false");
    } else if (meaning->takes_value()) {
      op.value = atom;
    } else {
      op.result = atom == Atom{-1} ? Atom::null : atom;
    }
    draft_.history.operations.push_back(op);
  }

  const Model* model;

 private:
  /// The file names no threads, so operations that do not overlap share one, for the drawings.
  Atom lane_for(const Operation& op) {
    constexpr std::size_t most_lanes = 64;
    auto lane = std::ranges::find_if(lane_ends_, [&](Time end) { return end < op.call; });
    if (lane == lane_ends_.end()) {
      lane = lane_ends_.size() < most_lanes
                 ? lane_ends_.insert(lane, 0)
                 : lane_ends_.begin() + static_cast<int>(op.line % most_lanes);
    }
    *lane = op.ret;
    return Atom{lane - lane_ends_.begin()};
  }

  Draft& draft_;
  std::vector<const Signature*> meanings_;  // by word
  std::vector<Time> lane_ends_;
};

/// A removal that returns a word such as "Empty" found nothing, unless some call adds that word.
void settle_empty_words(History& history) {
  if (history.atoms.bytes() == 0) return;
  const auto says_empty = [&](Atom atom) {
    constexpr auto words = std::to_array<std::string_view>({"empty", "null", "nil", "none"});
    const auto text = history.atoms.as_string(atom);
    return text && std::ranges::count(words, lower_case(*text)) > 0;
  };
  std::set<Atom> added;
  for (const Operation& op : history.operations) {
    if (says_empty(op.value)) added.insert(op.value);
  }
  for (Operation& op : history.operations) {
    if (says_empty(op.result) && !added.contains(op.result)) op.result = Atom::null;
  }
}

template <class Log>
const Model* read_log(TextSource& source, const JepsenReading& reading, Log log) {
  for_each_line(
      source, reading, [&](std::string_view comment) { log.take_comment(comment); },
      [&](std::string_view line, std::uint32_t number) { log.take_line(line, number); });
  settle_empty_words(reading.draft.history);
  return log.model;
}

}  // namespace

std::optional<Format> detect_text_log(std::string_view start) {
  for (std::string_view rest = start; !rest.empty();) {
    const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
    std::string_view line = without_blanks(rest.substr(0, end));
    rest.remove_prefix(std::min(end + 1, rest.size()));
    if (line.empty()) continue;
    if (line.front() != '#') {
      const bool has_id = line.front() == '[' && take_word(line).ends_with(']');
      return has_id && take_word(line) == "call" ? std::optional(Format::call_return)
                                                 : std::nullopt;
    }
    if (without_blanks(line.substr(1)).starts_with(object_mark)) return Format::call_return;
    if (interval_log_model(line.substr(1)) == nullptr) continue;
    // A log of Jepsen's may have such a title too.
    if (start.find(":invoke") == std::string_view::npos) return Format::intervals;
  }
  return std::nullopt;
}

const Model* read_call_return_log(TextSource& source, const JepsenReading& reading) {
  return read_log(source, reading, CallReturnLog(reading.draft));
}

const Model* read_interval_log(TextSource& source, const JepsenReading& reading) {
  reading.draft.has_made_up_threads = true;
  return read_log(source, reading, IntervalLog(reading.draft, reading.model));
}

}  // namespace hindsight
