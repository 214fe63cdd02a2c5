// A collection's history as a problem for the general search.
#pragma once

#include <vector>

#include "checkers/collections/instants.hpp"
#include "checkers/collections/shared_maps.hpp"
#include "checkers/history/atom_index.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// A state maps places to values. Under weak order each producer has a range of places to itself,
/// and in a priority queue or under any order each value has.
///
/// Two pushes that overlap can go in either order, and the wrong one would show only once a value
/// came out. So a push is refused at once if that would make its value leave too early or too late,
/// or would not put it beside the value that a pop_many returned it with. Values that never come
/// out would still have every order, so a state does not tell them apart.
class CollectionProblem final : public Problem {
 public:
  /// Its batches must be atomic, and have their lists in `lists`.
  void load(const History& history, const EntryLists& lists);

  /// False under weak order, if some call may have removed the value of more than one producer.
  [[nodiscard]] bool is_exact() const { return is_exact_; }

  State step(State state, std::uint32_t number, Time now) override;
  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b, Time now) const override;
  [[nodiscard]] std::size_t bytes() const override;

 private:
  using Map = SharedMaps::Map;

  struct Value {
    std::uint64_t first_place = 0;  // of the range that a removal of it looks in
    std::uint64_t end_place = ~std::uint64_t{0};
    std::uint64_t middle_place = 0;  // of the range that it is added to
    InstantRange leaves;             // in any legal order
    std::uint32_t adds = 0;
    std::uint32_t added_by = 0;  // an instant
    // Its neighbours in the result of a pop_many.
    std::uint32_t older = AtomIndex::none;
    std::uint32_t newer = AtomIndex::none;
    Atom producer = Atom::missing;
    bool is_returned = false;
    std::uint32_t held_as = 0;  // the value that stands for it in a state
  };

  void note_add(Atom value, Atom producer, std::uint32_t added_by);
  void note_removals();
  void note_neighbours(std::span<const ListedEntry> removed);
  void lay_out_places();
  void merge_unreturned();
  [[nodiscard]] bool parts_neighbours(const SharedMaps::Item* newest, std::uint32_t value) const;
  [[nodiscard]] State add(Map contents, std::uint32_t value);
  /// `result` is missing for a removal that never returned.
  [[nodiscard]] State remove(Map contents, const Signature& operation, Atom result);
  [[nodiscard]] State push_many(Map contents, std::uint32_t number);
  [[nodiscard]] State pop_many(Map contents, std::uint32_t number);
  [[nodiscard]] const SharedMaps::Item* next_out(Map contents, const Signature& operation,
                                                 const Value& range) const;

  const History* history_ = nullptr;
  const EntryLists* lists_ = nullptr;
  Instants instants_;
  AtomIndex numbers_;
  std::vector<Value> values_;
  SharedMaps maps_;
  bool is_exact_ = true;
  bool looks_ahead_ = false;
};

}  // namespace hindsight
