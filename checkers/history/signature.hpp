// What an operation of a model takes, does and returns. Code that handles operations goes by these
// properties, and leaves their names to the models.
#pragma once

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

/// What an argument may be. A datum is an integer, a string or a Boolean.
enum class ArgumentKind : std::uint8_t { none, datum, datum_or_null, string, integer };

enum class ResultType : std::uint8_t {
  none,
  optional_boolean,  ///< May be left out, for APIs that return nothing.
  boolean,
  value,            ///< A value, or null.
  versioned_value,  ///< A value with its version, or null.
};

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
  bool is_conditional = false;  ///< If it answers false, it has changed nothing.
  /// For an operation that can return only in some states: which, as in "the lock free".
  std::string_view needs;

  [[nodiscard]] constexpr bool takes_expect() const { return expect != ArgumentKind::none; }
  [[nodiscard]] constexpr bool takes_value() const { return value != ArgumentKind::none; }
  [[nodiscard]] constexpr bool writes() const { return effect != Effect::reads; }
  [[nodiscard]] constexpr bool returns_value() const {
    return result == ResultType::value || result == ResultType::versioned_value;
  }
  /// Whether it writes only if the key is absent.
  [[nodiscard]] constexpr bool adds_if_absent() const {
    return effect == Effect::adds && is_conditional;
  }

  /// Whether `word` is its name or a synonym, in any letter case, with any '-', '_' and spaces.
  [[nodiscard]] bool is_called(std::string_view word) const;
};

}  // namespace hindsight
