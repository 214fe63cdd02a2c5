#include "checkers/formats/named_locks.hpp"

#include <fmt/format.h>

#include <utility>

namespace hindsight {

void key_locks_by_name(Draft& draft, Diagnostics& diagnostics) {
  if (!draft.words.has("acquire") && !draft.words.has("release")) return;
  const Operation* first = nullptr;
  bool has_several_names = false;
  bool names_are_threads = true;
  for (Operation& op : draft.history.operations) {
    const bool is_on_lock = !draft.words.usual_meaning(op.word).needs.empty();
    if (!is_on_lock || op.key != Atom::missing || !is_datum(op.value)) continue;
    op.key = std::exchange(op.value, Atom::missing);
    if (first == nullptr) first = &op;
    has_several_names = has_several_names || op.key != first->key;
    names_are_threads = names_are_threads && op.key == op.thread;
  }
  if (!has_several_names) return;
  if (names_are_threads) {
    diagnostics.fail(
        first->line,
        "each call's value is its own thread, so it could name a lock or its holder; "
        "give each lock's name as the key, or leave out the values if there is one lock");
  }
  diagnostics.note(first->line,
                   fmt::format("the value {} was read as the name of a lock, and each name is "
                               "checked apart; if there is only one lock, leave out the values",
                               draft.history.atoms.display(first->key)));
}

}  // namespace hindsight
