// What a model gives the checker: its search problem for one key, and any faster ways to an answer.
#pragma once

#include <optional>
#include <string>

#include "checkers/history/key_history.hpp"
#include "checkers/history/limits.hpp"
#include "checkers/search/algorithm.hpp"
#include "checkers/search/narrow_search.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

struct KeyResult {
  KeyVerdict answer;
  std::optional<Algorithm> algorithm;  ///< The one that answered, if any ran.
};

/// A key put in a form that is cheaper to search, unless doing so has shown a violation.
struct Restatement {
  Problem* problem = nullptr;
  std::optional<KeyResult> violation;
};

/// Reusable, so that short histories allocate nothing. A problem that it gives is valid until its
/// next call. Only `load` is required.
class KeySolver {
 public:
  virtual ~KeySolver() = default;

  /// The key just as it was recorded, with an interval for each operation, in order.
  virtual Problem& load(const KeyHistory& key) = 0;

  /// What an operation of the loaded key would return in `state`. A witness needs it where no
  /// list of writes gives the possible results: if the model holds an integer, or is opaque.
  virtual Atom result_in(State /*state*/, std::uint32_t /*number*/) { return Atom::missing; }

  /// True proves a pass. False proves nothing.
  virtual bool passes_narrow_search(const KeyHistory& /*key*/, NarrowSearch& /*search*/) {
    return false;
  }

  /// The exact answer of a sweep, if one applies and no other algorithm is `forced`.
  virtual std::optional<KeyResult> sweep(const KeyHistory& /*key*/,
                                         std::optional<Algorithm> /*forced*/,
                                         WriteOrder* /*order*/) {
    return std::nullopt;
  }

  /// What keeps `sweep` from answering by that algorithm, as in "the counter model". Else empty.
  virtual std::string obstacle_to(Algorithm /*sweep*/, const KeyHistory& key) {
    return "the " + std::string(key.history->model->name) + " model";
  }

  /// For a key that a brief search did not decide. It has a legal order exactly if the key has.
  virtual Restatement restate(const KeyHistory& key, bool /*may_sweep*/) { return {&load(key)}; }

 protected:
  static Restatement refuted_at(std::uint32_t number) {
    return {nullptr, KeyResult{{Verdict::violation, Limit::none, number}, Algorithm::wing_gong}};
  }
};

}  // namespace hindsight
