#include "checkers/history/history.hpp"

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

std::string describe_contents(const History& history, const Entry& entry) {
  if (history.model->holds == Holds::presence) return std::string(history.model->when_present);
  return "holds " + describe_result(history, {.result = entry.value, .version = entry.version});
}

}  // namespace hindsight
