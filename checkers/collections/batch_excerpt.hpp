// A collection's history with fewer values. A legal order stays legal without a value, unless some
// push lacked room or some pending batch took a number of them.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "checkers/collections/batches.hpp"
#include "checkers/collections/instants.hpp"

namespace hindsight {

class BatchExcerpt {
 public:
  /// Only the atomic batches of `history` may be whole. It must outlive this.
  explicit BatchExcerpt(const History& history) : history_(history) { instants_.load(history); }

  [[nodiscard]] bool can_lose_values() const;
  /// Each once, in the order that the calls that add them were made.
  [[nodiscard]] std::vector<Atom> values() const;

  /// The result has no capacity, and no answer that is excused or says "full". If it keeps empty
  /// answers, the history must be of one collection.
  [[nodiscard]] Unbatched with_only(std::vector<Atom> kept, bool keeps_empty_answers) const;

 private:
  /// False if nothing is left of it.
  template <class IsKept>
  bool cut(Operation& op, const IsKept& is_kept, bool says_empty, EntryLists& lists) const;

  const History& history_;
  Instants instants_;
};

using SliceJudge = std::function<Verdict(const History&, const CheckLimits&)>;

/// The first excerpt of a few values, added at about the same time, that is a violation. To refute
/// a history, the search tries each order of all that the collection holds. A slice holds little.
std::optional<Unbatched> first_failing_slice(const History& history, const CheckLimits& limits,
                                             const SliceJudge& judge);

}  // namespace hindsight
