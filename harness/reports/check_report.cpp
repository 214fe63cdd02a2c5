#include "harness/reports/check_report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/formats/json.hpp"
#include "checkers/text.hpp"
#include "harness/reports/history_report.hpp"
#include "harness/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::array check_verdict_names{"linearizable", "violation", "unknown"};  // as in Verdict

std::string message_of(const CheckedFile& file) {
  const CheckResult& result = file.result;
  if (file.witness) return file.witness->sentence;
  const std::string where =
      file.read_whole ? "on " + describe_key(file.history, result.key) : "while reading";
  if (result.limit == Limit::cancelled) return "interrupted " + where;
  return result.limit == Limit::memory
             ? fmt::format("reached the memory limit {}; --max-memory raises it", where)
             : fmt::format("reached the time limit {}; --timeout raises it", where);
}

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
    facts = {std::string(name_of(file.history.model)),
             counted(file.history.operations.size(), "operation")};
    if (file.history.model != ModelKind::cas_register)
      facts.back() += " on " + counted(file.result.keys, "key");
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
  if (!file.witness_file.empty()) json["file"] = file.witness_file;
  return json;
}

}  // namespace

std::string check_text(const CheckedFile& file, Palette palette) {
  const std::string name = palette.paint(Tone::strong, printable(file.name));
  const std::string facts = facts_of(file);
  if (file.result.verdict == Verdict::linearizable) {
    const std::string order =
        file.order ? "\n\n" + order_text(file.history, *file.order, palette) : "";
    return fmt::format("{}  {}: linearizable  ({}){}", palette.paint(Tone::good, "PASS"), name,
                       facts, order);
  }
  const std::string message = wrapped(as_sentence(message_of(file)), 2);
  if (!file.witness) {
    return fmt::format("{}  {}  ({})\n  {}", palette.paint(Tone::unsure, "UNKNOWN"), name, facts,
                       message);
  }
  const std::string saved = file.witness_file.empty()
                                ? ""
                                : fmt::format("\n  Witness:  {}\n", path_word(file.witness_file));
  return fmt::format("{}  {}: not linearizable  ({})\n\n{}\n  {}\n{}",
                     palette.paint(Tone::bad, "FAIL"), name, facts,
                     witness_timeline(file.history, *file.witness, palette), message, saved);
}

std::string check_json(const CheckedFile& file) {
  Json line{{"file", file.name},
            {"model", file.read_whole ? Json(name_of(file.history.model)) : Json()},
            {"verdict", check_verdict_names.at(static_cast<std::size_t>(file.result.verdict))},
            {"operations", file.history.operations.size()},
            {"seconds",
             {{"read", rounded_seconds(file.read_seconds)},
              {"check", rounded_seconds(file.check_seconds)}}}};
  if (file.result.verdict != Verdict::linearizable) line["message"] = message_of(file);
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
