// The solver of a model whose state is one atom, given the function that makes one call.
#pragma once

#include <optional>
#include <tuple>

#include "checkers/search/key_solver.hpp"

namespace hindsight {

struct Transition {
  Atom state;
  Atom result = Atom::missing;
};

/// `Rules::apply(state, op)` gives the Transition, or nothing if `op` cannot return in that state.
/// A key starts as `Rules::start`, or as its initial entry's value, or `yes` if that has none.
template <class Rules>
class StateMachine final : public Problem, public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    key_ = key;
    const Atom first = key.initial != nullptr ? key.initial->value : Rules::start;
    initial = static_cast<State>(first == Atom::missing ? Atom::yes : first);
    intervals.clear();
    key.for_each([&](std::uint32_t number, const Operation& op) {
      intervals.push_back(
          {op.call, op.ret, number, op.pending, only_observes(*key.history->model, op)});
    });
    return *this;
  }

  State step(State state, std::uint32_t number, Time /*now*/) override {
    const Operation& op = key_[number];
    const std::optional<Transition> made = Rules::apply(static_cast<Atom>(state), op);
    const bool is_legal = made && (op.result == Atom::missing || op.result == made->result);
    return is_legal ? static_cast<State>(made->state) : illegal;
  }

  Atom result_in(State state, std::uint32_t number) override {
    const std::optional<Transition> made = Rules::apply(static_cast<Atom>(state), key_[number]);
    return made ? made->result : Atom::missing;
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    const auto call = [](const Operation& op) {
      return std::tie(op.kind, op.expect, op.value, op.version, op.result);
    };
    return call(key_[a]) == call(key_[b]);
  }

  [[nodiscard]] std::size_t bytes() const override { return intervals.size() * sizeof(Interval); }

 private:
  KeyHistory key_;
};

}  // namespace hindsight
