// Which atoms a file may give as an argument, a result or an initial value.
#pragma once

#include <string_view>

#include "checkers/history/model.hpp"

namespace hindsight {

inline bool is_of_kind(Atom atom, ArgumentKind kind, const AtomTable& atoms) {
  switch (kind) {
    case ArgumentKind::none: return !is_datum(atom);
    case ArgumentKind::datum: return is_datum(atom);
    case ArgumentKind::datum_or_null: return is_datum(atom) || atom == Atom::null;
    case ArgumentKind::string: return atoms.as_string(atom).has_value();
    case ArgumentKind::integer: return is_small_integer(atom);
  }
  return false;
}

/// For a message: "a string".
constexpr std::string_view describe(ArgumentKind kind) {
  if (kind == ArgumentKind::string) return "a string";
  return kind == ArgumentKind::integer ? "an integer between -2^62 and 2^62"
                                       : "an integer, a string or a Boolean";
}

/// What a key that is present can hold, in a model that has values.
constexpr ArgumentKind kind_held_by(const Model& model) {
  if (model.holds == Holds::string) return ArgumentKind::string;
  return model.holds == Holds::integer ? ArgumentKind::integer : ArgumentKind::datum;
}

}  // namespace hindsight
