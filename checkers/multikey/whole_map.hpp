// A whole set or map as one search problem. It is slow, but unlike the instant search it gives an
// order of the operations.
#pragma once

#include <map>
#include <vector>

#include "checkers/multikey/projection.hpp"
#include "checkers/search/problem.hpp"
#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

/// It takes every operation to be atomic. An operation's number is its index in the history.
class WholeMap final : public Problem {
 public:
  WholeMap(const History& history, Projection& projection);

  State step(State state, std::uint32_t number, Time now) override;
  [[nodiscard]] std::size_t bytes() const override { return bytes_; }

 private:
  using Values = std::vector<Atom>;  // by key

  struct KeyEffect {
    std::size_t key;
    GuardedWrite effect;
  };

  State number_of(Values values);

  const History& history_;
  std::vector<std::vector<KeyEffect>> effects_;  // of each operation
  std::map<Values, State> numbers_;
  std::vector<const Values*> states_;
  std::size_t bytes_ = 0;
};

}  // namespace hindsight
