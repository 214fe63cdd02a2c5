// What an operation of a model takes, does and returns. Code that handles operations goes by these
// properties, and leaves their names to the models.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace hindsight {

/// Tells apart the operations of one model. structure_operations.hpp names those that a structure
/// can have, and a model numbers any others with `own_kind`.
enum class OpKind : std::uint8_t;

enum class Effect : std::uint8_t {
  reads,
  adds,     ///< Can make an absent key present.
  removes,  ///< Can make a present key absent.
  updates,  ///< Computes the new state from the old one.
};

/// Which keys an operation is about. Any but the first two makes it a *multi-key* operation.
enum class Extent : std::uint8_t {
  none,  ///< Its model has no keys.
  key,
  upwards,  ///< From its key up.
  range,    ///< From its key up to, but not including, its `range_end`.
  all,      ///< It takes no key.
  listed,   ///< Those that its batch lists.
  store,    ///< No key, but the store itself.
};

/// The argument of a *batch*, which is one call on several keys or values.
enum class Batch : std::uint8_t { none, writes, keys, values, most };

/// In the order of Batch.
inline constexpr std::array<std::string_view, 5> batch_argument_names{"", "writes", "keys",
                                                                      "values", "most"};

enum class SnapshotUse : std::uint8_t { none, takes, reads, releases };

/// What an argument may be. A datum is an integer, a string or a Boolean.
enum class ArgumentKind : std::uint8_t { none, datum, datum_or_null, string, integer };

enum class ResultType : std::uint8_t {
  none,
  optional_boolean,  ///< May be left out, for APIs that return nothing.
  boolean,
  value,            ///< A value, or null.
  versioned_value,  ///< A value with its version, or null.
  least_key,        ///< The least key within its extent that is present, or null.
  count,            ///< How many keys are present, or how many of a batch's values were added.
  entries,          ///< The entries within its extent, ascending if that is a range.
  values,           ///< A list of values. If it is of a batch's keys, an absent one has null.
  integers,         ///< A list from a user's own object, which is compared only as a whole.
  pairs,            ///< Likewise.
};

/// Which threads may call an operation. A work deque's owner is thread 0.
enum class Caller : std::uint8_t { any, owner, thief };

/// How an argument of a user's own operation is drawn.
enum class Draw : std::uint8_t { none, key, value, amount };

/// The arguments come in this order, after the key if the model has keys.
struct Signature {
  OpKind kind{};
  std::string_view name;
  std::string_view synonyms;   ///< Apart by spaces, in lower case, without '-' or '_'.
  std::uint64_t abi_code = 0;  ///< Its bit in <hindsight/plugin.h>, if a structure can have it.
  Effect effect = Effect::reads;
  ArgumentKind expect = ArgumentKind::none;
  ArgumentKind value = ArgumentKind::none;
  bool takes_version = false;
  ResultType result = ResultType::none;
  bool is_conditional = false;  ///< Its result can show that it changed nothing.
  Extent extent = Extent::key;
  bool needs_promise = false;  ///< A structure has it only if it makes a promise about it.
  /// For an operation that can return only in some states: which, as in "the lock free".
  std::string_view needs;
  bool waits = false;  ///< It blocks until there is a value to remove, or room to add one.
  Caller caller = Caller::any;
  std::array<Draw, 3> draws{};  ///< A user's own operation has these in place of other arguments.
  Batch batch = Batch::none;
  SnapshotUse snapshot = SnapshotUse::none;

  /// A read of a snapshot is one too, since it shares its instant with the others.
  [[nodiscard]] constexpr bool is_multikey() const {
    return extent > Extent::key || uses_snapshot();
  }
  [[nodiscard]] constexpr bool is_batch() const { return batch != Batch::none; }
  [[nodiscard]] constexpr bool uses_snapshot() const { return snapshot != SnapshotUse::none; }
  /// Whether it is a batch, or needs the other calls of a snapshot or a store around it.
  [[nodiscard]] constexpr bool is_compound() const {
    return is_batch() || uses_snapshot() || extent == Extent::store;
  }
  [[nodiscard]] constexpr bool returns_list() const { return result >= ResultType::entries; }
  [[nodiscard]] constexpr bool takes_key() const {
    return extent != Extent::none && extent < Extent::all;
  }
  [[nodiscard]] constexpr bool takes_range() const { return extent == Extent::range; }
  [[nodiscard]] constexpr bool takes_expect() const { return expect != ArgumentKind::none; }
  [[nodiscard]] constexpr bool takes_value() const { return value != ArgumentKind::none; }
  [[nodiscard]] constexpr bool writes() const { return effect != Effect::reads; }
  [[nodiscard]] constexpr bool returns_value() const {
    return result == ResultType::value || result == ResultType::versioned_value;
  }
  /// Whether it writes only if the key is absent.
  [[nodiscard]] constexpr bool adds_if_absent() const {
    return effect == Effect::adds && is_conditional && takes_key();
  }

  /// Whether `word` is its name or a synonym, in any letter case, with any '-', '_' and spaces.
  [[nodiscard]] bool is_called(std::string_view word) const;
};

struct OpSet {
  std::uint64_t bits = 0;

  [[nodiscard]] constexpr bool has(OpKind kind) const { return (bits & bit(kind)) != 0; }
  constexpr void add(OpKind kind) { bits |= bit(kind); }
  constexpr void set(OpKind kind, bool is_member) {
    bits = is_member ? bits | bit(kind) : bits & ~bit(kind);
  }

 private:
  static constexpr std::uint64_t bit(OpKind kind) {
    return std::uint64_t{1} << (static_cast<unsigned>(kind) % 64);
  }
};

}  // namespace hindsight
