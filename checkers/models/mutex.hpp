// A lock: `acquire` returns only if it was free, and `release` only if it was held. As in Knossos,
// any thread may release it.
#pragma once

#include "checkers/models/state_machine.hpp"

namespace hindsight::models {

class Mutex final : public Model {
 public:
  static constexpr OpKind acquire = own_kind(0);
  static constexpr OpKind release = own_kind(1);
  static constexpr Atom free = Atom::null;
  static constexpr Atom held = Atom::yes;
  static constexpr Atom start = free;

  constexpr Mutex()
      : Model({.name = "mutex",
               .description = "A lock that starts free",
               .operations = signatures,
               .keys = KeyUse::all_or_none,
               .holds = Holds::presence,
               .subject = "the lock",
               .when_present = "is held",
               .format_version = 2}) {}

  static std::optional<Transition> apply(Atom state, const Operation& op) {
    const Atom after = op.kind == acquire ? held : free;
    return state == after ? std::nullopt : std::optional(Transition{after});
  }

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override {
    return std::make_unique<StateMachine<Mutex>>();
  }

  [[nodiscard]] StateLeft state_left_by(const Operation& op) const override {
    return op.kind == acquire ? StateLeft{held, true} : StateLeft{free};
  }

 private:
  static constexpr std::array signatures{
      Signature{.kind = acquire,
                .name = "acquire",
                .synonyms = "lock",
                .effect = Effect::adds,
                .needs = "the lock free"},
      Signature{.kind = release,
                .name = "release",
                .synonyms = "unlock",
                .effect = Effect::removes,
                .needs = "the lock held"},
  };
};

inline constexpr Mutex mutex;

}  // namespace hindsight::models
