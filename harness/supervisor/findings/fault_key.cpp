#include "harness/supervisor/findings/fault_key.hpp"

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// Replaces each number with N. The threads, keys and addresses in a message differ each time that
/// one fault is found, and would split its failures into many groups.
std::string without_numbers(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const std::size_t start = std::min(text.find_first_of("0123456789"), text.size());
    plain += text.substr(0, start);
    text.remove_prefix(start);
    if (text.empty()) break;
    plain += 'N';
    const char* digits = text.starts_with("0x") ? "0123456789abcdefx" : "0123456789";
    text.remove_prefix(std::min(text.find_first_not_of(digits), text.size()));
  }
  return plain;
}

}  // namespace

std::string symptom_of(const SavedRound& failed) {
  const Failure& failure = failed.failure.value();
  std::string cause(headline(failure.kind));
  if (failure.kind == FailureKind::violation) return cause;
  std::set<std::string> places;
  for (const ThreadStack& stack : failed.explanation.stacks) places.insert(at_place(stack.frames));
  places.erase("");
  if (!places.empty()) return cause + joined({places.begin(), places.end()}, ",");
  const std::string first_line = failure.message.substr(0, failure.message.find('\n'));
  return cause + ": " + abbreviated(without_numbers(first_line), 120);
}

std::string fault_of(const SavedRound& failed) {
  std::string symptom = symptom_of(failed);
  if (failed.failure.value().kind != FailureKind::violation) return symptom;
  const Frame& cause = failed.explanation.cause_frame;
  if (!cause.file.empty()) return symptom + " in " + cause.file + " " + cause.function;
  const Scenario& scenario = failed.scenario.value();
  if (scenario.threads.size() != 1) return symptom;
  Steps steps = scenario.setup;
  steps.insert(steps.end(), scenario.threads[0].begin(), scenario.threads[0].end());
  if (scenario.closing.empty() && !steps.empty()) steps.pop_back();
  OpSet needed;
  for (const Step& step : steps) needed.add(step.kind);
  return symptom + " after " + std::to_string(needed.bits);
}

}  // namespace hindsight
