// The results that an operation would have in the states that the search reaches while it is open.
#pragma once

#include <vector>

#include "checkers/history/limits.hpp"
#include "checkers/witness/excerpt.hpp"

namespace hindsight {

struct ReachableResults {
  std::vector<Atom> results;  ///< Distinct. Some may not lead to a legal order.
  bool is_complete = false;   ///< No result that is not among them leads to one.
};

/// For the last finished operation of `failing`. A search that ends in a violation has tried that
/// operation in every state in which some legal order of the others could place it.
ReachableResults reachable_results(const Excerpt& failing, const AtomTable& atoms,
                                   const CheckLimits& limits);

}  // namespace hindsight
