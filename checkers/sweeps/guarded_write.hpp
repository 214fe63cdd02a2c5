// The meaning of every operation of a set, a map or a register: a test of the key's value, and then
// perhaps a write. An absent key has the value null, and a set's member has the value true.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <stdexcept>

#include "checkers/base/branchless.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

enum class Guard : std::uint8_t { none, equals, differs };

struct GuardedWrite {
  Guard guard = Guard::none;
  Atom operand = Atom::null;
  Atom writes = Atom::missing;  ///< Missing if it only observes.
  /// Where the guard fails it does nothing, rather than being illegal: an insert with no result.
  bool lenient = false;
  /// It is lenient only if the key already holds what it writes: a get_or_insert that returned its
  /// own value.
  bool confirms = false;

  bool operator==(const GuardedWrite&) const = default;
};

constexpr Atom stored_value(Atom given) {
  return given == Atom::missing ? Atom::yes : given;
}

constexpr Atom starting_value(const Entry* initial) {
  return initial != nullptr ? stored_value(initial->value) : Atom::null;
}

namespace guarded_write_table {

enum class Source : std::uint8_t { nothing, null, value, expect, result };

struct Row {
  Guard guard = Guard::none;
  Source operand = Source::null;
  Source writes = Source::nothing;
};

/// Of a call that has no result, or none yet.
constexpr Row silent_row_for(OpKind kind) {
  switch (kind) {
    case OpKind::insert:
    case OpKind::get_or_insert: return {Guard::equals, Source::null, Source::value};
    case OpKind::erase:
    case OpKind::take: return {Guard::none, Source::null, Source::null};
    case OpKind::put:
    case OpKind::exchange: return {Guard::none, Source::null, Source::value};
    case OpKind::cas: return {Guard::equals, Source::expect, Source::value};
    case OpKind::erase_if: return {Guard::equals, Source::expect, Source::null};
    default: return {};
  }
}

constexpr Row row_for(OpKind kind, Atom result) {
  if (result == Atom::missing) return silent_row_for(kind);
  const bool refused = result == Atom::no;
  switch (kind) {
    case OpKind::get:
    case OpKind::get_or_insert: return {Guard::equals, Source::result};
    case OpKind::contains: return {refused ? Guard::equals : Guard::differs};
    case OpKind::insert:
      return refused ? Row{Guard::differs} : Row{Guard::equals, Source::null, Source::value};
    case OpKind::erase:
      return refused ? Row{Guard::equals} : Row{Guard::differs, Source::null, Source::null};
    case OpKind::cas:
      if (refused) return {Guard::differs, Source::expect};
      return {Guard::equals, Source::expect, Source::value};
    case OpKind::exchange: return {Guard::equals, Source::result, Source::value};
    case OpKind::take:
      if (result == Atom::null) return {Guard::equals};
      return {Guard::equals, Source::result, Source::null};
    case OpKind::erase_if:
      return refused ? Row{Guard::differs, Source::expect}
                     : Row{Guard::equals, Source::expect, Source::null};
    case OpKind::put:
      return {refused ? Guard::differs : Guard::equals, Source::null, Source::value};
    default: break;
  }
  const Signature& operation = structure_operation(kind);
  if (operation.is_multikey() || !operation.takes_key()) return {};  // see multikey/projection.hpp
  throw std::logic_error("an operation has no guarded write");       // so `rows` does not compile
}

/// By kind, and then by result: missing, null, false, and anything else.
inline constexpr auto rows = [] {
  constexpr std::array results{Atom::missing, Atom::null, Atom::no, Atom::yes};
  std::array<std::array<Row, results.size()>, structure_operations.size()> table{};
  for (std::size_t kind = 0; kind < table.size(); ++kind) {
    for (std::size_t i = 0; i < results.size(); ++i)
      table[kind][i] = row_for(static_cast<OpKind>(kind), results[i]);
  }
  return table;
}();

}  // namespace guarded_write_table

/// A pending write is described as it is if it takes effect, and a pending read does nothing.
/// It goes by a table, since a processor cannot predict a branch on a random operation's kind.
constexpr GuardedWrite guarded_write(const Operation& op) {
  if (all_hold(op.kind == OpKind::get_or_insert, op.result == op.value)) [[unlikely]]
    return {Guard::equals, Atom::null, op.value, true, true};
  const std::uint64_t result =
      static_cast<std::uint64_t>(op.result) - static_cast<std::uint64_t>(Atom::missing);
  const auto row = guarded_write_table::rows[static_cast<std::size_t>(op.kind)]
                                            [std::min<std::uint64_t>(result, 3)];
  const std::array sources{Atom::missing, Atom::null, stored_value(op.value), op.expect, op.result};
  return {row.guard, sources[static_cast<std::size_t>(row.operand)],
          sources[static_cast<std::size_t>(row.writes)],
          all_hold(result == 0, !op.pending, op.kind == OpKind::insert)};
}

constexpr bool passes(Guard guard, bool equal) {
  return any_holds(guard == Guard::none, equal == (guard == Guard::equals));
}

/// What makes an operation more than the set sweep, or search recency, can judge exactly.
inline constexpr std::uint8_t beyond_presence = 1;
inline constexpr std::uint8_t beyond_recency = 2;
/// No key can be judged from its own operations alone if any has this trait.
inline constexpr std::uint8_t beyond_one_key = 4;

inline constexpr OpSet multikey_kinds = [] {
  OpSet kinds;
  for (const Signature& operation : structure_operations) {
    if (operation.is_multikey()) kinds.add(operation.kind);
  }
  return kinds;
}();

constexpr std::uint8_t traits_of(const Operation& op) {
  const GuardedWrite effect = guarded_write(op);
  const bool writes = effect.writes != Atom::missing;
  const bool names_a_value = effect.operand != Atom::null;
  const bool hides_presence =
      op.pending ? names_a_value && effect.writes == Atom::null
                 : any_holds(names_a_value, effect.guard == Guard::none, effect.lenient);
  const bool tests_more =
      any_holds(effect.guard == Guard::differs, all_hold(writes, effect.guard == Guard::equals));
  return static_cast<std::uint8_t>(static_cast<int>(hides_presence) * beyond_presence +
                                   static_cast<int>(tests_more) * beyond_recency +
                                   static_cast<int>(multikey_kinds.has(op.kind)) * beyond_one_key);
}

}  // namespace hindsight
