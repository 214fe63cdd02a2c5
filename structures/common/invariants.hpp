// How the structures state their invariants.
#pragma once

#include <hindsight/adapter.hpp>
#include <stdexcept>
#include <string>

namespace hindsight::structures {

struct BrokenInvariant : std::logic_error {
  using std::logic_error::logic_error;
};

[[noreturn]] inline void broken(const char* problem, Key key) {
  throw BrokenInvariant(problem + (" (key " + std::to_string(key) + ")"));
}

/// `problem` says what is wrong if the invariant does not hold, and `key` where.
inline void require(bool holds, const char* problem, Key key) {
  if (!holds) broken(problem, key);
}

/// What validate() returns: the first problem that `checks` meets, or "".
template <class Checks>
std::string first_problem(Checks checks) {
  try {
    checks();
  } catch (const BrokenInvariant& problem) {
    return problem.what();
  }
  return "";
}

/// Turns validate() off, so that a mutant measures what the harness sees from outside.
template <class Adapter>
struct Unvalidated : Adapter {
  using Adapter::Adapter;

  static void validate() {}
};

}  // namespace hindsight::structures
