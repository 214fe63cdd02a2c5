#include "checkers/formats/jepsen_sets.hpp"

#include <fmt/format.h>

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

void JepsenSets::finish(const Diagnostics& diagnostics) {
  if (first_read_line_ == 0) return;
  std::vector<Operation>& operations = draft_.history.operations;
  for (const auto& [index, element] : elements_) operations[index].value = element;
  EntryLists lists;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    Operation& op = operations[i];
    const Signature& usual = draft_.words.usual_meaning(op.word);
    if (draft_.is_void[i]) continue;
    if (has_groups_ != (op.key != Atom::missing) ||
        (usual.is_multikey() && usual.result != ResultType::entries)) {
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
