// Judges the history of a queue, a stack or a priority queue in near-linear time, if no value is
// added twice. It finds the commonest faults of any other collection too.
#pragma once

#include <optional>
#include <string_view>

#include "checkers/collections/order_rules.hpp"
#include "checkers/history/atom_index.hpp"

namespace hindsight {

struct CollectionFault {
  /// In the order that they are sought.
  enum class Kind : std::uint8_t {
    never_added,
    removed_twice,
    before_its_add,
    after_its_removal,
    false_empty,
    out_of_order,
    over_capacity,
    false_full,
  };

  Kind kind{};
  std::uint32_t operation = 0;
};

/// Reusable, so that short histories allocate nothing.
class CollectionSweep {
 public:
  struct Finding {
    std::optional<CollectionFault> fault;  ///< It proves a violation.
    /// With no fault: what keeps that from proving a pass, as in "a work deque". Or empty.
    std::string_view obstacle;
  };

  Finding check(const History& history);

  /// Of the last history.
  [[nodiscard]] const Instants& instants() const { return instants_; }

 private:
  using Fault = std::optional<CollectionFault>;

  void gather_adds();
  void gather_valueless(std::uint32_t operation, Effect effect);
  Fault gather_results();
  Fault trim();
  /// Of the lives as they stand.
  Fault first_fault();
  Fault false_empty();
  std::optional<std::uint32_t> out_of_order(const Lives& lives);
  std::optional<std::uint32_t> out_of_a_producers_order();
  Fault against_capacity();
  /// Gives each of `leftovers_` the removal that starts at `first_instant(its place)`.
  template <class FirstInstant>
  void remove_leftovers(const FirstInstant& first_instant);
  /// Sets `counts_` to how many of the values' `range_of`, less their last instants, hold each.
  template <class RangeOf>
  void count_values(const RangeOf& range_of);
  /// Whether no instant of some answer has a count that `allows` it.
  template <class Allows>
  Fault unexplained(const std::vector<std::uint32_t>& answers, CollectionFault::Kind kind,
                    const Allows& allows);

  const History* history_ = nullptr;
  Instants instants_;
  AtomIndex numbers_;  // of the values
  Lives lives_;
  bool has_duplicates_ = false;
  bool may_reach_capacity_ = false;
  std::vector<std::uint32_t> empty_answers_;
  std::vector<std::uint32_t> full_answers_;
  std::vector<std::uint32_t> pending_removals_;                     // their first instants
  std::vector<std::pair<std::uint32_t, std::uint32_t>> leftovers_;  // each with its last sighting
  std::vector<std::int32_t> counts_;
  OrderRules rules_;
};

}  // namespace hindsight
