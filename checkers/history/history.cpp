#include "checkers/history/history.hpp"

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_initial_listed = 3;

}  // namespace

bool History::has_keys() const {
  if (!model->is_collection()) {
    if (model->keys != KeyUse::all_or_none) return model->keys == KeyUse::always;
    if (!initial.empty()) return initial.front().key != Atom::missing;
  }
  return !operations.empty() && operations.front().key != Atom::missing;
}

std::string describe(const History& history, const Operation& op) {
  const std::string call = describe_call(history, op);
  const std::string result = op.result == Atom::missing ? "" : describe_result(history, op);
  return result.empty() ? call : call + " -> " + result;
}

std::string describe_key(const History& history, Atom key) {
  return key == Atom::missing ? std::string(history.model->subject)
                              : "key " + history.atoms.display(key);
}

std::string describe_contents(const History& history, const Entry& entry) {
  if (history.model->holds == Holds::presence) return std::string(history.model->when_present);
  return "holds " + describe_result(history, {.result = entry.value, .version = entry.version});
}

std::string describe_initial_values(const History& history) {
  if (history.initial.size() > most_initial_listed)
    return "holds " + counted(history.initial.size(), "value");
  std::vector<std::string> values;
  values.reserve(history.initial.size());
  for (const Entry& entry : history.initial) values.push_back(history.atoms.display(entry.value));
  return "holds " + joined(values, " and ");
}

std::string describe_start(const History& history) {
  if (history.model->is_collection() && !history.initial.empty())
    return std::string(history.model->subject) + " " + describe_initial_values(history);
  if (history.initial.size() > most_initial_listed)
    return counted(history.initial.size(), "key") + " are present";
  std::vector<std::string> facts;
  facts.reserve(history.initial.size());
  for (const Entry& entry : history.initial)
    facts.push_back(describe_key(history, entry.key) + " " + describe_contents(history, entry));
  return joined(facts, " and ");
}

}  // namespace hindsight
