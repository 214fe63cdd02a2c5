// The sequential specifications, each for a single key: linearizability is local.
#pragma once

#include <concepts>
#include <cstdint>

#include "checkers/history.hpp"

namespace hindsight {

/// A deterministic sequential object.
///  - `step` applies an operation and says whether its result is legal. A pending or resultless
///    operation is always legal. After an illegal step the state is unspecified.
///  - `only_observes` promises that the operation changes no state in which it is legal.
///  - `interchangeable` promises that two operations step alike from every state.
/// The last two may always answer false, at a cost in speed.
template <class Model>
concept SequentialModel = std::regular<typename Model::State> &&
    requires(const Model& model, typename Model::State& state, const Operation& op) {
  { model.step(state, op) } -> std::same_as<bool>;
  { model.only_observes(op) } -> std::same_as<bool>;
  { model.interchangeable(op, op) } -> std::same_as<bool>;
  { model.hash(state) } -> std::same_as<std::uint64_t>;
};

/// What the built-in models share.
struct KeyModel {
  static bool only_observes(const Operation& op) {
    // A put that answers false has still overwritten the value.
    return !is_write(op.kind) || (op.result == Atom::no && op.kind != OpKind::put);
  }

  static bool interchangeable(const Operation& a, const Operation& b) {
    return a.kind == b.kind && a.result == b.result && a.value == b.value && a.expect == b.expect &&
           a.version == b.version;
  }

 protected:
  static bool answers(const Operation& op, bool answer) {
    return op.result == Atom::missing || op.result == boolean_atom(answer);
  }
};

struct SetModel : KeyModel {
  using State = bool;  ///< Whether the key is present.

  static State start(const Entry* initial) { return initial != nullptr; }
  static std::uint64_t hash(State present) { return present ? 1 : 0; }

  static bool step(State& present, const Operation& op) {
    const bool was_present = present;
    if (op.kind != OpKind::contains) present = op.kind == OpKind::insert;
    return answers(op, op.kind == OpKind::insert ? !was_present : was_present);
  }
};

struct MapModel : KeyModel {
  using State = Atom;  ///< The key's value, or null.

  static State start(const Entry* initial) {
    return initial != nullptr ? initial->value : Atom::null;
  }
  static std::uint64_t hash(State value) { return static_cast<std::uint64_t>(value); }

  static bool step(State& value, const Operation& op) {
    const Atom before = value;
    const bool absent = before == Atom::null;
    switch (op.kind) {
      case OpKind::get: return op.pending || op.result == before;
      case OpKind::contains: return answers(op, !absent);
      case OpKind::put: value = op.value; return answers(op, absent);
      case OpKind::erase: value = Atom::null; return answers(op, !absent);
      case OpKind::insert:
        if (absent) value = op.value;
        return answers(op, absent);
      case OpKind::cas:
        if (before == op.expect) value = op.value;
        return answers(op, before == op.expect);
    }
    return false;
  }
};

struct VersionedMapModel : KeyModel {
  struct State {
    Atom value = Atom::null;
    std::int64_t version = 0;
    bool operator==(const State&) const = default;
  };

  static State start(const Entry* initial) {
    return initial != nullptr ? State{initial->value, initial->version} : State{};
  }
  static std::uint64_t hash(const State& state) {
    return static_cast<std::uint64_t>(state.value) * 0x9E3779B97F4A7C15U +
           static_cast<std::uint64_t>(state.version);
  }

  static bool step(State& state, const Operation& op) {
    if (op.kind == OpKind::get) {
      return op.pending ||
             (op.result == state.value && (op.result == Atom::null || op.version == state.version));
    }
    if (state.value == Atom::null || state.version <= op.version) state = {op.value, op.version};
    return true;
  }
};

}  // namespace hindsight
