#include "harness/supervisor/reports/check_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/json.hpp"
#include "checkers/base/text.hpp"
#include "checkers/collections/batches.hpp"
#include "harness/supervisor/reports/history_report.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::array check_verdict_names{"linearizable", "violation", "unknown"};  // as in Verdict

std::vector<std::string> algorithms_of(const CheckResult& result) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < algorithm_names.size(); ++i) {
    if (result.keys_by_algorithm.at(i) > 0) names.emplace_back(algorithm_names.at(i));
  }
  return names;
}

std::string facts_of(const CheckedFile& file) {
  std::vector<std::string> facts;
  if (file.read_whole) {
    facts = {std::string(file.history.model->name),
             counted(file.history.operations.size(), "operation")};
    if (file.history.has_keys() && (file.result.keys > 0 || file.result.limit == Limit::none))
      facts.back() += " on " + counted(file.result.keys, "key");
    if (file.failed_calls > 0)
      facts.push_back(counted(file.failed_calls, ":fail call") + " dropped");
    if (const auto names = algorithms_of(file.result); !names.empty())
      facts.push_back(joined(names, " and "));
  }
  facts.push_back(seconds_text(file.read_seconds + file.check_seconds));
  return joined(facts, ", ");
}

Json witness_json(const CheckedFile& file, const Witness& witness) {
  Json json{{"lines", Json::array()}};
  for (const Operation& op : witness.history.operations) json["lines"].push_back(op.line);
  if (witness.impossible) json["impossible"] = witness.history.operations[*witness.impossible].line;
  for (const std::size_t index : witness.context())
    json["context"].push_back(file.history.operations[index].line);
  if (!file.witness_file.empty()) json["file"] = file.witness_file;
  return json;
}

}  // namespace

std::string check_message(const CheckedFile& file) {
  const CheckResult& result = file.result;
  if (file.witness) return file.witness->sentence;
  if (!file.doubt.empty()) return file.doubt;
  std::string where = "while reading";
  if (file.read_whole)
    where = result.keys == 0 ? "while checking" : "on " + describe_key(file.history, result.key);
  if (result.scope == Scope::keys)
    where = "while checking the keys together, each of which passes alone";
  if (result.limit == Limit::open_calls) {
    return fmt::format(
        "reached the limit on calls that are open at once {}: {} on one key or across keys, or a "
        "million orders of them",
        where, most_open_calls);
  }
  if (result.limit == Limit::producers) {
    return "with weak order the search must know whose value each call removed, and here a removal "
           "never returned or two threads added the same value";
  }
  if (result.limit == Limit::silent_inserts) {
    return "in a cache the search must know whether an insert that has no result stored its value, "
           "and here something else gives that value too, or a call that expects it never returned";
  }
  if (result.limit == Limit::pending_batches) {
    return fmt::format(
        "the batches that never returned may have done so many things that {} guesses did not "
        "settle it",
        with_commas(most_guesses));
  }
  if (result.limit == Limit::cancelled) return "interrupted " + where;
  if (result.limit != Limit::memory)
    return fmt::format("reached the time limit {}; --timeout raises it", where);
  return fmt::format("reached the memory limit {}; {}", where,
                     file.memory_is_capped
                         ? "the system gives this process less than --max-memory needs"
                         : "--max-memory raises it");
}

std::string check_notes_text(const std::vector<std::string>& notes, Palette palette) {
  std::string text;
  for (const std::string& note : notes) {
    text += "\n  " + palette.paint(Tone::unsure, "Note: ") + wrapped(as_sentence(note), 8);
  }
  return text;
}

std::string check_text(const CheckedFile& file, Palette palette) {
  const std::string name = palette.paint(Tone::strong, printable(file.name));
  const std::string facts = facts_of(file);
  const std::string notes = check_notes_text(file.notes, palette);
  if (file.result.verdict == Verdict::linearizable) {
    const std::string order =
        file.order ? "\n\n" + order_text(file.history, *file.order, palette) : "";
    return fmt::format("{}  {}: linearizable  ({}){}{}", palette.paint(Tone::good, "PASS"), name,
                       facts, notes, order);
  }
  const std::string message = wrapped(as_sentence(check_message(file)), 2);
  if (!file.witness) {
    return fmt::format("{}  {}  ({})\n  {}{}", palette.paint(Tone::unsure, "UNKNOWN"), name, facts,
                       message, notes);
  }
  const std::string saved = file.witness_file.empty()
                                ? ""
                                : fmt::format("\n  Witness:  {}\n", path_word(file.witness_file));
  return fmt::format("{}  {}: not linearizable  ({})\n\n{}\n  {}{}\n{}",
                     palette.paint(Tone::bad, "FAIL"), name, facts,
                     witness_timeline(file.history, *file.witness, palette), message, notes, saved);
}

std::string check_json(const CheckedFile& file) {
  Json line{{"file", file.name},
            {"model", file.read_whole ? Json(file.history.model->name) : Json()},
            {"verdict", check_verdict_names.at(static_cast<std::size_t>(file.result.verdict))},
            {"operations", file.history.operations.size()},
            {"seconds",
             {{"read", rounded_seconds(file.read_seconds)},
              {"check", rounded_seconds(file.check_seconds)}}}};
  if (file.result.verdict != Verdict::linearizable) line["message"] = check_message(file);
  if (!file.notes.empty()) line["notes"] = file.notes;
  if (file.failed_calls > 0) line["dropped"] = file.failed_calls;
  if (const auto& call = file.explaining_call)
    line["explained_by"] = {{"line", call->line}, {"whole_history", call->explains_all}};
  line["checkers"] = algorithms_of(file.result);
  if (file.witness) line["witness"] = witness_json(file, *file.witness);
  if (file.order) {
    Json& lines = line["order"] = Json::array();
    for (const std::size_t index : *file.order)
      lines.push_back(file.history.operations[index].line);
  }
  return json_line(line);
}

std::string check_error_json(const std::string& name, const std::string& message) {
  return json_line({{"file", name}, {"verdict", "error"}, {"message", message}});
}

}  // namespace hindsight
