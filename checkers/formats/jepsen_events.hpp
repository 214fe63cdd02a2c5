// Pairs Jepsen's invocations with their completions.
#pragma once

#include <cstdint>
#include <set>
#include <unordered_map>

#include "checkers/formats/diagnostics.hpp"
#include "checkers/formats/draft.hpp"
#include "checkers/formats/edn.hpp"
#include "checkers/formats/jepsen_queues.hpp"
#include "checkers/formats/jepsen_sets.hpp"

namespace hindsight {

/// The fields that matter, each null if the event lacks it.
struct JepsenEvent {
  const Edn* process = nullptr;
  const Edn* type = nullptr;
  const Edn* f = nullptr;
  const Edn* value = nullptr;
  const Edn* key = nullptr;
};

/// Points into `map`. Throws InputError without a place.
JepsenEvent event_of(const Edn& map);

/// Whether the event is the nemesis's, or is another named process's and names no operation.
/// Clients have numbers, so an unknown name in a client's event stays an error.
bool is_bystander(const JepsenEvent& event);

/// The order of events is the clock. An operation that is `ok` happened, one that says `fail` did
/// not, and any other is pending.
///
/// A pair in the place of a value is Jepsen's [key value], unless the model is given and has no
/// keys: any list is then one value. A read tells which is meant, since it is invoked with its key
/// if it has one. Where the reads contradict the reading, `finish` fails. If a collection's model
/// is given, its pairs are values until a removal is invoked with [key nil].
class JepsenEvents {
 public:
  JepsenEvents(Draft& draft, const Model* model);

  /// Throws InputError without a place.
  void add(const JepsenEvent& event, std::uint32_t line);

  [[nodiscard]] bool empty() const { return !has_client_event_; }
  /// Roughly the memory that it holds beside the draft.
  [[nodiscard]] std::size_t bytes() const;

  /// Call it once, after the last event.
  void finish(Diagnostics& diagnostics);

 private:
  /// What an event says of its operation. A null `value` was left out.
  struct KeyAndValue {
    Atom key;
    const Edn* value;
  };

  Atom datum(const Edn& value, std::string_view what);
  Atom stored_value(const Edn& value);
  KeyAndValue key_and_value(const JepsenEvent& event, const Signature& usual, std::uint32_t line);
  /// False if `value` does not have the form of that operation's arguments.
  bool take_arguments(const Edn* value, Operation& op);
  void invoke(const JepsenEvent& event, Atom process, std::uint32_t line);
  /// False, and it does nothing, unless `event` completes a read of a whole set.
  bool take_whole_set(const JepsenEvent& event, Operation& op);
  /// What the operation means to a collection, or null if it is not known to be one's.
  [[nodiscard]] const Signature* collection_meaning(const Operation& op) const;
  /// If `event` invokes a removal with [key nil], every pair becomes [key value], earlier ones too.
  void look_for_collection_key(const JepsenEvent& event, const Operation& op);
  /// What a removal's completion says it returned, without the key.
  const Edn* removed_by(const JepsenEvent& event, std::size_t index);
  void take_partial_drain(const JepsenEvent& event, std::size_t index);
  void take_collection_result(const JepsenEvent& event, std::size_t index);
  void succeed(const JepsenEvent& event, Operation& op, std::uint32_t line);
  void skip(const JepsenEvent& event, std::uint32_t line);
  void check_reading_of_pairs(const Diagnostics& diagnostics) const;

  Draft& draft_;
  History& history_;
  JepsenSets sets_;
  JepsenDrains drains_;
  const Model* collection_;  // null unless that is the model given
  bool may_be_sets_;
  bool has_keyless_add_ = false;
  bool has_added_keyword_ = false;
  bool lists_are_values_;
  bool pairs_are_values_;
  bool model_is_given_;
  struct AddedPair {
    std::size_t index;
    Atom key;
    Atom value;
  };
  std::vector<AddedPair> added_pairs_;          // to a collection, while pairs are values
  std::unordered_map<Atom, std::size_t> open_;  // each process's latest invocation
  Time clock_ = 0;
  bool has_client_event_ = false;

  // The first line with each of these, or 0.
  std::uint32_t pair_line_ = 0;           // a pair that could be [key value]
  std::uint32_t keyed_read_line_ = 0;     // a read invoked with such a pair
  std::uint32_t keyless_line_ = 0;        // a successful operation invoked without a key
  std::uint32_t changed_write_line_ = 0;  // a write that completes with another value
  std::uint32_t skipped_line_ = 0;        // an event of a bystander other than the nemesis
  std::set<std::string> skipped_names_;
};

}  // namespace hindsight
