// All that one key can be like at a moment of a history, and how calls and returns change that.
#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "checkers/history/atom_index.hpp"
#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

/// Numbers the values of all keys. A value that no result will ever mention again is `blank`.
using ValueNumber = std::uint32_t;
inline constexpr ValueNumber no_value = 0;
inline constexpr ValueNumber blank_value = 1;
inline constexpr ValueNumber not_written = ~ValueNumber{0};

/// A GuardedWrite on a numbered key. While it is open, it has a bit of that key's to itself.
struct KeyAccess {
  std::uint32_t key = 0;
  ValueNumber operand = no_value;
  ValueNumber writes = not_written;
  Guard guard = Guard::none;
  bool lenient = false;
  bool confirms = false;
  bool pending = false;
  std::uint64_t bit = 0;
};

/// The key's value, and what has become of its open operations.
struct KeyState {
  ValueNumber value = no_value;
  std::uint64_t written = 0;  ///< The finished writes that have been placed.
  /// What can only help: reads that have been placed, and pending writes that have not.
  std::uint64_t credit = 0;

  bool operator==(const KeyState&) const = default;

  [[nodiscard]] bool covers(const KeyState& other) const {
    return value == other.value && written == other.written && (other.credit & ~credit) == 0;
  }
};

/// In a fixed order, and none covers another.
using KeyStates = std::vector<KeyState>;

/// Whether each of `others` is covered by one of `states`.
bool covers(const KeyStates& states, const KeyStates& others);
/// Restores the order, and drops what is covered.
void tidy(KeyStates& states);

/// Knows which accesses are open, and what those that are still to come will need.
class KeyRules {
 public:
  void clear();

  /// Adds a key, whose accesses must then be numbered before the next is added.
  std::uint32_t add_key(Atom initial);
  KeyAccess numbered(const Operation& op);
  [[nodiscard]] KeyStates initial_states(std::uint32_t key) const;

  /// Of every access, linked or not, at its call and at its return.
  void note_call(const KeyAccess& access);
  void note_return(const KeyAccess& access);

  /// Lets `close` place `access` from now on, and gives it its bit. False if none is free.
  bool open(KeyAccess& access);
  void retire(const KeyAccess& access);

  /// Takes each state through `access`, and drops those in which it is illegal.
  void apply(const KeyAccess& access, KeyStates& states) const;
  [[nodiscard]] bool is_legal_in_any(const KeyAccess& access, const KeyStates& states) const;
  /// Adds all that the open accesses can lead to, or as many as `most`. False if there are more.
  bool close(std::uint32_t number, KeyStates& states, std::size_t most);

  /// A measure of the work done so far, the same on every machine.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  [[nodiscard]] std::size_t bytes() const;

 private:
  struct Value {
    std::uint32_t sources = 0;
    std::uint32_t mentions = 0;  // by accesses that have not returned
    std::uint32_t awaited = 0;   // by finished accesses that need it and have not been called
  };

  struct Key {
    ValueNumber initial = no_value;
    std::uint64_t bits_in_use = 0;
    std::vector<KeyAccess> open;
  };

  /// Adds to `next_` each state that is one write on from `state`, unless `known` covers it.
  void place_each_write(const Key& key, const KeyState& state, const KeyStates& known);
  ValueNumber number_of(Atom value);
  [[nodiscard]] ValueNumber blanked(ValueNumber value) const {
    return value > blank_value && values_[value].mentions == 0 ? blank_value : value;
  }
  /// The value afterwards, or `not_written` if it is illegal.
  [[nodiscard]] ValueNumber step(ValueNumber value, const KeyAccess& access) const;
  void place_reads(const Key& key, KeyState& state) const;

  std::vector<Key> keys_;
  std::vector<Value> values_;
  AtomIndex numbers_;  // of the last key's values, which start at first_value_
  ValueNumber first_value_ = 0;
  KeyStates newest_;
  KeyStates next_;
  std::uint64_t steps_ = 0;
};

}  // namespace hindsight
