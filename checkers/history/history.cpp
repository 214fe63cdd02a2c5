#include "checkers/history/history.hpp"

#include "checkers/base/text.hpp"

namespace hindsight {

bool History::has_keys() const {
  if (model->keys != KeyUse::all_or_none) return model->keys == KeyUse::always;
  if (!initial.empty()) return initial.front().key != Atom::missing;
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

std::string describe_start(const History& history) {
  const bool has_keys = history.has_keys();
  if (has_keys && history.initial.size() > most_initial_listed)
    return counted(history.initial.size(), "key") + " are present";
  std::vector<std::string> facts;
  for (const Entry& entry : history.initial) {
    facts.push_back(describe_key(history, entry.key) + " " +
                    history.model->describe_contents(history, entry));
    if (!has_keys) break;
  }
  return joined(facts, " and ");
}

}  // namespace hindsight
