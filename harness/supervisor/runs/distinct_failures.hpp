// Under --keep-going: tells a new fault from one that was found before.
//
// A frequent fault ends a worker every few milliseconds, and to find its cause takes far longer. So
// failures are first sorted by their looks, and of each look only the 1st, 2nd, 4th and so on are
// examined.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

class DistinctFailures {
 public:
  /// Counts a round that has just failed.
  bool is_worth_examining(const SavedRound& failed);

  /// Whether the cause of a confirmed round is that of one that was examined before.
  bool has_known_cause(SavedRound failed, const Trials& trials);

  /// Adds `found` to those that were kept. If its fault is known, it removes its files instead.
  void add(Finding found, std::vector<Finding>& kept);

 private:
  std::map<std::string, std::uint64_t> looks_;
  std::set<std::string> faults_;    // of those that were kept
  std::set<std::string> unshrunk_;  // of those that were examined
};

}  // namespace hindsight
