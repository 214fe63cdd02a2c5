// Jepsen's set histories, in which :add has an element and :read returns the whole set.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"

namespace hindsight {

/// Until some read returns a collection, such a history looks like a counter's or a map's. So its
/// events are first taken as theirs are, with the element as a value, and restated at the end.
class JepsenSets {
 public:
  /// `model` is null unless the user gave one.
  JepsenSets(Draft& draft, const Model* model) : draft_(draft), model_(model) {}

  /// For a write that has no value in any other kind of history.
  void note_element(std::size_t operation, Atom element) {
    elements_.emplace_back(operation, element);
  }
  /// The result of `op` is a list of `History::lists`.
  void note_whole_read(Operation& op);

  /// If there was a whole read, makes each element a key, and each read an `entries`. The elements
  /// of a set that has a key of its own become the members of that group. It does the same to
  /// a history that has no result, if that can only be a set's.
  void finish(const Diagnostics& diagnostics);

 private:
  [[nodiscard]] bool is_set_without_results() const;
  void restate_read(Operation& op, EntryLists& lists, const Diagnostics& diagnostics);
  void restate_write(Operation& op, const Diagnostics& diagnostics);

  Draft& draft_;
  const Model* model_;
  std::vector<std::pair<std::size_t, Atom>> elements_;
  std::uint32_t first_read_line_ = 0;
  bool has_groups_ = false;
};

}  // namespace hindsight
