// One key of a map of strings that can be replaced or extended.
#pragma once

#include <string_view>
#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/key_solver.hpp"

namespace hindsight {

/// A string that no get's result starts with can never be read, whatever is appended to it. So all
/// such strings are the blank state, and any other is a length and the first result that starts so.
class AppendMap final : public Problem, public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override;

  State step(State state, std::uint32_t number, Time now) override;

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    return key_[a].kind == key_[b].kind && key_[a].value == key_[b].value;
  }

  [[nodiscard]] std::size_t bytes() const override {
    return intervals.size() * (sizeof(Interval) + 2 * sizeof(std::string_view) + sizeof(State));
  }

 private:
  [[nodiscard]] State extended(State state, std::string_view suffix) const;

  KeyHistory key_;
  std::vector<std::string_view> results_;  // sorted, and the first is empty
  std::vector<std::string_view> texts_;    // each operation's value or result
  std::vector<State> states_;              // the same as states
};

namespace models {

class AppendMapModel final : public Model {
 public:
  static constexpr OpKind append = own_kind(0);

  constexpr AppendMapModel()
      : Model({.name = "append-map",
               .description = "Keys with strings",
               .operations = signatures,
               .holds = Holds::string}) {}

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override {
    return std::make_unique<AppendMap>();
  }

  [[nodiscard]] StateLeft state_left_by(const Operation& op) const override {
    return op.kind == OpKind::put ? StateLeft{op.value, true} : Model::state_left_by(op);
  }

 private:
  static constexpr std::array signatures{
      structure_operation(OpKind::put,
                          [](Signature& put) {
                            put.value = ArgumentKind::string;
                            put.result = ResultType::none;
                          }),
      Signature{.kind = append,
                .name = "append",
                .effect = Effect::updates,
                .value = ArgumentKind::string},
      structure_operation(OpKind::get),
  };
};

inline constexpr AppendMapModel append_map;

}  // namespace models
}  // namespace hindsight
