// A counter: `add` changes it by any integer, and `read` returns it.
#pragma once

#include "checkers/base/text.hpp"
#include "checkers/models/state_machine.hpp"

namespace hindsight::models {

class Counter final : public Model {
 public:
  static constexpr OpKind add = own_kind(0);
  static constexpr OpKind read = own_kind(1);
  static constexpr Atom start{0};

  constexpr Counter()
      : Model({.name = "counter",
               .description = "An integer that starts at 0",
               .operations = signatures,
               .keys = KeyUse::all_or_none,
               .holds = Holds::integer,
               .subject = "the counter",
               .format_version = 2}) {}

  static std::optional<Transition> apply(Atom total, const Operation& op) {
    if (op.kind == read) return Transition{total, total};
    const Atom sum{static_cast<std::int64_t>(total) + static_cast<std::int64_t>(op.value)};
    if (!is_small_integer(sum)) throw InputError("a counter's total is past the limit of 2^62");
    return Transition{sum};
  }

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override {
    return std::make_unique<StateMachine<Counter>>();
  }

 private:
  static constexpr std::array signatures{
      Signature{
          .kind = add, .name = "add", .effect = Effect::updates, .value = ArgumentKind::integer},
      Signature{.kind = read, .name = "read", .synonyms = "get", .result = ResultType::value},
  };
};

inline constexpr Counter counter;

}  // namespace hindsight::models
