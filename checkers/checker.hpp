// Judges a whole history, key by key.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "checkers/history.hpp"
#include "checkers/limits.hpp"

namespace hindsight {

struct CheckResult {
  Verdict verdict = Verdict::linearizable;
  Limit limit = Limit::none;
  Atom key = Atom::missing;  ///< The key that is not linearizable, or one that is undecided.
  std::size_t stuck = 0;     ///< On a violation, the index of an operation that cannot be placed.
  std::size_t keys = 0;
};

/// A way to run independent tasks, at most `width` at a time.
struct Spread {
  /// Takes the task's index, and a lane below `width` that no other running task has.
  using Task = std::function<void(std::size_t index, std::size_t lane)>;

  std::size_t width = 1;
  /// Runs tasks 0 to count - 1 and waits for them. If empty, they run in turn.
  std::function<void(std::size_t count, const Task& task)> run;
};

/// Starts no threads of its own, so it can live in a worker beside a structure that uses TBB.
/// Reusable, so that short histories allocate nothing. Not thread-safe.
class Checker {
 public:
  explicit Checker(Spread spread = {});
  ~Checker();
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;

  /// Exact, or `unknown`. Unless time or memory runs out, the result does not depend on the spread.
  /// `limits.bytes` covers the checker's own memory, not the history's.
  CheckResult check(const History& history, const CheckLimits& limits = {});

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace hindsight
