// A history: what was called, when, and what came back.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "checkers/history/atom.hpp"
#include "checkers/history/entry_lists.hpp"
#include "checkers/history/model.hpp"
#include "checkers/history/promises.hpp"

namespace hindsight {

/// Only the order of times matters. A precedes B exactly when A.ret < B.call.
using Time = std::int64_t;
inline constexpr Time earliest_time = std::numeric_limits<Time>::min();
inline constexpr Time latest_time = std::numeric_limits<Time>::max();

/// A time as a file gave it, in units of 10^-18. Holds every 64-bit integer, signed or not.
__extension__ using ExactTime = __int128;

struct Operation {
  Time call = 0;
  Time ret = 0;  ///< Meaningless while pending.
  Atom thread = Atom::missing;
  /// Missing if it has none. In an operation that reaches all keys, it may name a group of them,
  /// which then stands for all: see `AtomTable::member`.
  Atom key = Atom::missing;
  Atom expect = Atom::missing;  ///< Or its `range_end`, or its `batch`.
  Atom value = Atom::missing;   ///< Or its `snapshot`, or its `most`.
  Atom result = Atom::missing;  ///< Missing if pending, or if the API returns nothing.
  std::int64_t version = 0;     ///< The version that a put gave or a get returned.
  std::uint32_t line = 0;       ///< In the file that it came from, or 0.
  OpKind kind{};
  bool pending = false;   ///< Never returned: may take effect at any time after its call, or never.
  std::uint8_t word = 0;  ///< For the readers: which of its file's `OperationWords` names it.

  [[nodiscard]] Atom range_end() const { return expect; }
  /// The list of its writes, keys or values. A pop_many has an empty one.
  [[nodiscard]] Atom batch() const { return expect; }
  [[nodiscard]] std::int64_t most() const { return static_cast<std::int64_t>(value); }
  /// The name of the snapshot that it takes, reads or releases. No two have the same.
  [[nodiscard]] Atom snapshot() const { return value; }
  /// Those of a user's own operation, which are integers. Any that it does not take are 0.
  [[nodiscard]] std::array<std::int64_t, 3> own_arguments() const {
    return {static_cast<std::int64_t>(expect), static_cast<std::int64_t>(value), version};
  }
  void set_own_arguments(const std::array<std::int64_t, 3>& arguments) {
    expect = Atom{arguments[0]};
    value = Atom{arguments[1]};
    version = arguments[2];
  }
};

/// The threads under which a round's history lists its set-up and its closing calls.
inline constexpr std::string_view setup_thread = "set-up";
inline constexpr std::string_view closing_thread = "closing";

/// A key that is present, with its value and version where the model has them.
struct Entry {
  Atom key = Atom::missing;
  Atom value = Atom::missing;
  std::int64_t version = 0;
};

/// Every operation fits its signature in `model`, and the keys of `initial` are distinct. A
/// collection's has no keys, and lists its values in the order that they were added. A recorded
/// history may be of several collections, which start empty. Each operation then has a key.
struct History {
  const Model* model = nullptr;
  std::vector<Entry> initial;
  std::vector<Operation> operations;  ///< In any order.
  AtomTable atoms;
  /// Null unless the file had times that Time cannot hold. Each Time is then an index into this.
  std::shared_ptr<const std::vector<ExactTime>> exact_times;
  EntryLists lists;
  PromiseTable promises;

  [[nodiscard]] bool has_keys() const;

  /// Roughly the memory that it holds.
  [[nodiscard]] std::size_t bytes() const {
    return operations.size() * sizeof(Operation) + initial.size() * sizeof(Entry) +
           (exact_times ? exact_times->size() * sizeof(ExactTime) : 0) + atoms.bytes() +
           lists.bytes();
  }
};

/// The model, atoms, times and promises of `history`, for a part of it to be added to.
inline History empty_like(const History& history) {
  return {.model = history.model,
          .atoms = history.atoms,
          .exact_times = history.exact_times,
          .promises = history.promises};
}

/// Whether `op` leaves the contents as they were wherever it is legal: a read, or a conditional
/// write whose condition failed. A put that answers false has still overwritten the value.
inline bool only_observes(const Model& model, const Operation& op) {
  const Signature& signature = model.signature(op.kind);
  if (!signature.is_conditional || op.result == Atom::missing) return !signature.writes();
  if (is_boolean(op.result)) return op.result == Atom::no;
  return signature.effect == Effect::removes ? op.result == Atom::null : op.result != op.value;
}

inline bool is_multikey(const History& history, const Operation& op) {
  return history.model->signature(op.kind).is_multikey();
}

/// Whether a checker may take the operation apart, into operations on single keys or values.
inline bool has_parts(const History& history, const Operation& op) {
  const Signature& signature = history.model->signature(op.kind);
  return signature.is_multikey() || signature.is_batch();
}

inline std::string describe_call(const History& history, const Operation& op) {
  return history.model->describe_call(history, op);
}

inline std::string describe_result(const History& history, const Operation& op) {
  return history.model->describe_result(history, op);
}

/// "put(3, 7) -> true", printable.
std::string describe(const History& history, const Operation& op);

/// "key 3" or "the register", printable.
std::string describe_key(const History& history, Atom key);

/// A description only counts initial entries past this many.
inline constexpr std::size_t most_initial_listed = 3;

/// "key 3 holds 7", or "40 keys are present", printable. Empty if every key starts absent.
std::string describe_start(const History& history);

}  // namespace hindsight
