// Gives one key the cheapest algorithm that applies.
#pragma once

#include <optional>

#include "checkers/models/append_map.hpp"
#include "checkers/models/plain_map.hpp"
#include "checkers/models/reduced_map.hpp"
#include "checkers/models/versioned_map.hpp"
#include "checkers/search/algorithm.hpp"
#include "checkers/search/narrow_search.hpp"
#include "checkers/search/wing_gong.hpp"
#include "checkers/sweeps/search_recency.hpp"
#include "checkers/sweeps/set_sweep.hpp"

namespace hindsight {

struct KeyResult {
  KeyVerdict answer;
  std::optional<Algorithm> algorithm;  ///< The one that answered, if any ran.
};

/// Reusable, so that short histories allocate nothing. Not thread-safe.
class KeyChecker {
 public:
  /// Throws InputError, saying why, unless `algorithm` is exact for `key`.
  void require_fit(Algorithm algorithm, const KeyHistory& key);

  /// A forced algorithm must fit. After a pass, an empty `*order` is filled if it is given.
  KeyResult check(const KeyHistory& key, const CheckLimits& limits, AlgorithmChoice choice = {},
                  WriteOrder* order = nullptr);

  /// The key just as it was recorded, under its model. Valid until the next call of any method.
  Problem& plain_problem(const KeyHistory& key);

 private:
  bool passes_narrow_search(const KeyHistory& key);
  /// Call it after `plain_problem`.
  KeyResult search_contended(const KeyHistory& key, const CheckLimits& limits, bool may_sweep,
                             WriteOrder* order);

  SetSweep set_sweep_;
  SearchRecency search_recency_;
  NarrowSearch narrow_search_;
  WingGong wing_gong_;
  PlainMap plain_map_;
  ReducedMap reduced_map_;
  VersionedMap versioned_map_;
  AppendMap append_map_;
};

}  // namespace hindsight
