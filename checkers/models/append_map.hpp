// One key of a map of strings that can be replaced or extended.
#pragma once

#include <string_view>
#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// A string that no get's result starts with can never be read, whatever is appended to it. So all
/// such strings are the blank state, and any other is a length and the first result that starts so.
class AppendMap final : public Problem {
 public:
  void load(const KeyHistory& key);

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

}  // namespace hindsight
