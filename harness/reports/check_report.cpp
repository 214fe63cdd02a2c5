#include "harness/reports/check_report.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "checkers/formats/json.hpp"
#include "checkers/text.hpp"
#include "harness/reports/history_report.hpp"
#include "harness/reports/layout.hpp"

namespace hindsight {
namespace {

constexpr std::array check_verdict_names{"linearizable", "violation", "unknown"};  // as in Verdict

std::string message_of(const CheckedFile& file) {
  const CheckResult& result = file.result;
  if (result.verdict == Verdict::violation) return explain_violation(file.history, result.stuck);
  const std::string where =
      file.read_whole ? "on key " + file.history.atoms.display(result.key) : "while reading";
  if (result.limit == Limit::cancelled) return "interrupted " + where;
  return result.limit == Limit::memory
             ? fmt::format("reached the memory limit {}; --max-memory raises it", where)
             : fmt::format("reached the time limit {}; --timeout raises it", where);
}

}  // namespace

std::string check_text(const CheckedFile& file, Palette palette) {
  const std::string name = palette.paint(Tone::strong, printable(file.name));
  std::string facts = seconds_text(file.read_seconds + file.check_seconds);
  if (file.read_whole) {
    facts = fmt::format("{}, {} on {}, {}", name_of(file.history.model),
                        counted(file.history.operations.size(), "operation"),
                        counted(file.result.keys, "key"), facts);
  }
  if (file.result.verdict == Verdict::linearizable) {
    return fmt::format("{}  {}: linearizable  ({})", palette.paint(Tone::good, "PASS"), name,
                       facts);
  }
  const std::string message = wrapped(as_sentence(message_of(file)), 2);
  if (file.result.verdict == Verdict::unknown) {
    return fmt::format("{}  {}  ({})\n  {}", palette.paint(Tone::unsure, "UNKNOWN"), name, facts,
                       message);
  }
  return fmt::format("{}  {}: not linearizable  ({})\n\n{}\n  {}\n",
                     palette.paint(Tone::bad, "FAIL"), name, facts,
                     violation_timeline(file.history, file.result.stuck, palette), message);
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
  return json_line(line);
}

std::string check_error_json(const std::string& name, const std::string& message) {
  return json_line({{"file", name}, {"verdict", "error"}, {"message", message}});
}

}  // namespace hindsight
