#include "checkers/formats/jepsen_queues.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace hindsight {
namespace {

/// How many values `op` may have added to its queue, less how many it is known to have removed.
int surplus_of(const Draft& draft, std::size_t index) {
  const Operation& op = draft.history.operations[index];
  if (draft.is_void[index] || !draft.words.usual_meaning(op.word).writes()) return 0;
  return is_datum(op.value) ? 1 : (is_datum(op.result) ? -1 : 0);
}

}  // namespace

bool JepsenDrains::has(std::size_t index) const {
  return std::ranges::binary_search(drains_, index);
}

void JepsenDrains::add(const Operation& op) {
  draft_.history.operations.push_back(op);
  draft_.is_void.push_back(false);
}

void JepsenDrains::add_removal(const Listed& listed) {
  Operation removal = draft_.history.operations[listed.drain];
  removal.result = listed.value;
  removal.ret = listed.time;
  removal.pending = false;
  add(removal);
}

void JepsenDrains::add_removals_of_unfinished(const std::vector<Listed>& listed) {
  if (listed.empty()) return;
  const std::vector<Operation>& operations = draft_.history.operations;
  std::map<std::pair<Atom, Atom>, std::int64_t> copies_left;  // by key and value
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    copies_left[{op.key, is_datum(op.value) ? op.value : op.result}] += surplus_of(draft_, i);
  }
  for (const Listed& item : listed) {
    if (copies_left[{operations[item.drain].key, item.value}]-- > 0) {
      add_removal(item);
    } else if (draft_.doubt.empty()) {
      draft_.doubt = fmt::format(
          "the drain on line {} is not :ok, but lists {}, which was never added or which another "
          "call removed. If the drain did take it, that is a violation. Record each value that it "
          "took as an :ok :dequeue, and list none",
          operations[item.drain].line, draft_.history.atoms.display(item.value));
    }
  }
}

/// A queue's first pending drain can stand for its later ones.
void JepsenDrains::add_pending_removals() {
  const std::vector<Operation>& operations = draft_.history.operations;
  struct Leftovers {
    Operation removal;
    std::int64_t count = 0;
  };
  std::map<Atom, Leftovers> by_key;
  for (const std::size_t index : drains_) {
    if (operations[index].pending && !draft_.is_void[index])
      by_key.try_emplace(operations[index].key, Leftovers{operations[index]});
  }
  for (std::size_t i = 0; !by_key.empty() && i < operations.size(); ++i) {
    const auto found = by_key.find(operations[i].key);
    if (found != by_key.end()) found->second.count += surplus_of(draft_, i);
  }
  for (const auto& [key, leftovers] : by_key) {
    for (std::int64_t made = 1; made < leftovers.count; ++made) add(leftovers.removal);
  }
}

void JepsenDrains::finish() {
  if (drains_.empty()) return;
  draft_.has_made_up_threads = true;
  std::vector<Listed> of_unfinished;
  for (const Listed& item : listed_) {
    draft_.history.operations[item.drain].pending ? of_unfinished.push_back(item)
                                                  : add_removal(item);
  }
  add_removals_of_unfinished(of_unfinished);
  add_pending_removals();
}

}  // namespace hindsight
