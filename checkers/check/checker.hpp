// Judges a whole history: key by key, and then across keys if any operation spans them.
#pragma once

#include <array>
#include <cstddef>
#include <memory>

#include "checkers/base/spread.hpp"
#include "checkers/history/history.hpp"
#include "checkers/history/limits.hpp"
#include "checkers/search/algorithm.hpp"

namespace hindsight {

/// What a violation, or a limit, was met in.
enum class Scope : std::uint8_t {
  key,
  result,   ///< Of a multi-key operation or a batch, which is wrong whatever the contents are.
  keys,     ///< Several keys together, each of which passes alone.
  batches,  ///< Those of a collection, whose values pass one by one.
};

struct CheckResult {
  Verdict verdict = Verdict::linearizable;
  Limit limit = Limit::none;
  Atom key = Atom::missing;  ///< The key that is not linearizable, or one that is undecided.
  /// On a violation, the index of the operation on `key` at which it was noticed. That one may be
  /// innocent: `find_witness` says which to blame.
  std::size_t stuck = 0;
  std::size_t keys = 0;
  /// How many keys each algorithm ran on, of those up to the one with a violation.
  std::array<std::size_t, algorithm_names.size()> keys_by_algorithm{};
  Scope scope = Scope::key;
  bool has_multikey_operations = false;  ///< Or it is a cache's: see multikey/projection.hpp.
};

/// Starts no threads of its own, so it can live in a worker beside a structure that uses TBB.
/// Reusable, so that short histories allocate nothing. Not thread-safe.
class Checker {
 public:
  explicit Checker(Spread spread = {}, AlgorithmChoice choice = {});
  ~Checker();
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;

  /// Exact, or `unknown`. Unless time or memory runs out, the result does not depend on the spread.
  /// `limits.bytes` covers the checker's own memory, not the history's.
  /// Throws InputError if a forced algorithm does not apply to some key.
  CheckResult check(const History& history, const CheckLimits& limits = {});

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace hindsight
