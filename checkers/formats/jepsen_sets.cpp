#include "checkers/formats/jepsen_sets.hpp"

#include <fmt/format.h>

#include "checkers/models/guarded_models.hpp"

namespace hindsight {

void JepsenSets::note_whole_read(Operation& op) {
  op.word = draft_.words.add("entries");
  if (first_read_line_ != 0) return;
  first_read_line_ = op.line;
  has_groups_ = op.key != Atom::missing;
}

void JepsenSets::restate_read(Operation& op, EntryLists& lists, const Diagnostics& diagnostics) {
  History& history = draft_.history;
  const bool has_list = draft_.words.usual_meaning(op.word).result == ResultType::entries;
  if (!has_list && op.result > Atom::null) {
    diagnostics.fail(op.line,
                     fmt::format("this read returns {}, but the one on line {} returns a whole set",
                                 history.atoms.display(op.result), first_read_line_));
  }
  op.word = draft_.words.add("entries");
  if (op.pending) return;
  // A set that was never written is often read as nil.
  for (const ListedEntry& entry :
       has_list ? history.lists[op.result] : std::span<const ListedEntry>())
    lists.append({has_groups_ ? history.atoms.member(op.key, entry.key) : entry.key});
  op.result = lists.close();
}

void JepsenSets::restate_write(Operation& op, const Diagnostics& diagnostics) {
  if (!is_datum(op.value)) {
    diagnostics.fail(op.line,
                     fmt::format("{} has no element, but the read on line {} returns a whole set",
                                 in_quotes(draft_.words.of(op)), first_read_line_));
  }
  op.key = has_groups_ ? draft_.history.atoms.member(op.key, op.value) : op.value;
  op.value = Atom::missing;
}

bool JepsenSets::is_set_without_results() const {
  if (!draft_.words.has_spelling("add") || (model_ != nullptr && model_ != &models::set))
    return false;
  const std::vector<Operation>& operations = draft_.history.operations;
  const bool has_keys = operations.front().key != Atom::missing;
  std::size_t removals = 0;
  bool may_be_counter = model_ == nullptr;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const Operation& op = operations[i];
    const bool reads = op.kind == OpKind::get || op.kind == OpKind::entries;
    const bool fits = op.kind == OpKind::erase ||
                      (op.kind == OpKind::insert && is_datum(op.value)) || (reads && op.pending);
    if (!fits || (!draft_.is_void[i] && has_keys != (op.key != Atom::missing))) return false;
    if (op.kind == OpKind::erase) ++removals;
    may_be_counter = may_be_counter && (reads || is_small_integer(op.value));
  }
  return !may_be_counter && removals == elements_.size();
}

void JepsenSets::finish(const Diagnostics& diagnostics) {
  std::vector<Operation>& operations = draft_.history.operations;
  if (first_read_line_ == 0) {
    if (!is_set_without_results()) return;
    has_groups_ = operations.front().key != Atom::missing;
  }
  for (const auto& [index, element] : elements_) operations[index].value = element;
  EntryLists lists;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    Operation& op = operations[i];
    const Signature& usual = draft_.words.usual_meaning(op.word);
    const bool fits = has_groups_ == (op.key != Atom::missing) &&
                      (!usual.is_multikey() || usual.result == ResultType::entries);
    if (draft_.is_void[i] && !(fits && usual.writes() && is_datum(op.value))) continue;
    if (!fits) {
      diagnostics.fail(
          op.line,
          fmt::format("this does not fit the read on line {}, which returns a whole set {} a key",
                      first_read_line_, has_groups_ ? "with" : "without"));
    }
    usual.writes() ? restate_write(op, diagnostics) : restate_read(op, lists, diagnostics);
  }
  draft_.history.lists = std::move(lists);
  draft_.reads_whole_sets = true;
}

}  // namespace hindsight
