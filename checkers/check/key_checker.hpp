// Gives one key the cheapest algorithm that applies.
#pragma once

#include <memory>

#include "checkers/search/key_solver.hpp"
#include "checkers/search/wing_gong.hpp"

namespace hindsight {

/// Reusable, so that short histories allocate nothing. Not thread-safe.
class KeyChecker {
 public:
  /// Throws InputError, saying why, unless `algorithm` is exact for `key`.
  void require_fit(Algorithm algorithm, const KeyHistory& key);

  /// A forced algorithm must fit. After a pass, an empty `*order` is filled if it is given.
  KeyResult check(const KeyHistory& key, const CheckLimits& limits, AlgorithmChoice choice = {},
                  WriteOrder* order = nullptr);

  /// The key just as it was recorded, under its model. Valid until the next call of any method.
  Problem& plain_problem(const KeyHistory& key) { return solver_for(key).load(key); }

 private:
  KeySolver& solver_for(const KeyHistory& key);
  KeyResult search(const KeyHistory& key, const CheckLimits& limits, bool may_sweep,
                   WriteOrder* order);

  const Model* model_ = nullptr;  // that of solver_
  std::unique_ptr<KeySolver> solver_;
  NarrowSearch narrow_search_;
  WingGong wing_gong_;
};

}  // namespace hindsight
