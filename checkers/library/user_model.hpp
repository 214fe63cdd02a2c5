// A user's own model and calls, as a Model and a History like any other.
//
// An operation's `value` is the index of its call. Its `result` is that index too for the output
// that was recorded, or else stands for the output that the call would give in some state.
#pragma once

#include <memory>
#include <string>

#include "checkers/history/history.hpp"
#include "hindsight/detail/numbered_model.hpp"

namespace hindsight {

class UserModel final : public Model {
 public:
  explicit UserModel(detail::NumberedModel& numbered);

  /// An operation for each call, in order. Throws std::invalid_argument if a call returned before
  /// it was made.
  [[nodiscard]] History history() const;

  /// The state that gives the result of `op`, unless that is the recorded one.
  static std::optional<detail::StateNumber> state_of_result(const Operation& op);

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override;
  /// A result is only the number of its call, so it shows no state.
  [[nodiscard]] StateLeft state_left_by(const Operation& /*op*/) const override { return {}; }
  /// "call 3, add(1)", or "call 3" if the input cannot be printed.
  [[nodiscard]] std::string describe_call(const History& history,
                                          const Operation& op) const override;
  [[nodiscard]] std::string describe_result(const History& history,
                                            const Operation& op) const override;

 private:
  detail::NumberedModel& numbered_;
};

}  // namespace hindsight
