// One key of a set, a map or a register, just as it was recorded. The state is its value.
#pragma once

#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/problem.hpp"
#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

class PlainMap final : public Problem {
 public:
  void load(const KeyHistory& key) {
    // Where no result depends on the values, they may as well be one value.
    const auto kept = [merged = (key.traits & beyond_presence) == 0](Atom value) {
      return merged ? std::min(value, Atom::yes) : value;
    };
    initial = static_cast<State>(kept(starting_value(key.initial)));
    intervals.clear();
    effects_.clear();
    key.for_each([&](std::uint32_t number, const Operation& op) {
      GuardedWrite& effect = effects_.emplace_back(guarded_write(op));
      intervals.push_back({op.call, op.ret, number, op.pending, effect.writes == Atom::missing});
      effect.operand = kept(effect.operand);
      effect.writes = kept(effect.writes);
    });
  }

  State step(State state, std::uint32_t number, Time /*now*/) override {
    const GuardedWrite& effect = effects_[number];
    const bool may_do_nothing =
        effect.lenient && (!effect.confirms || state == static_cast<State>(effect.writes));
    const std::array outcomes{
        may_do_nothing ? state : illegal,
        effect.writes == Atom::missing ? state : static_cast<State>(effect.writes)};
    return outcomes[static_cast<std::size_t>(
        passes(effect.guard, state == static_cast<State>(effect.operand)))];
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    return effects_[a] == effects_[b];
  }

  [[nodiscard]] std::size_t bytes() const override {
    return effects_.size() * (sizeof(GuardedWrite) + sizeof(Interval));
  }

 private:
  std::vector<GuardedWrite> effects_;
};

}  // namespace hindsight
