// Part of one key's history, and the steps that make it smaller. Under each of them a linearizable
// excerpt stays linearizable, so one that fails afterwards proves that the whole history does.
//
// Two more steps drop operations: any that `only_observes`, and any set of `UnseenWrites`.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <unordered_set>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

struct Excerpt {
  struct Item {
    Operation op;
    std::size_t origin;  ///< Its index in the whole history.
  };

  const Model* model = nullptr;
  std::optional<Entry> initial;
  std::vector<Item> items;  ///< In order of return, with pending ones last. No pending reads.

  /// How many items have returned.
  [[nodiscard]] std::size_t finished() const;
  [[nodiscard]] const Signature& signature(const Operation& op) const {
    return model->signature(op.kind);
  }
  [[nodiscard]] bool only_observes(const Operation& op) const {
    return hindsight::only_observes(*model, op);
  }
  /// Sets all of `history` but its atoms and exact times.
  void copy_to(History& history) const;
};

/// The indices of the operations on `key` that an excerpt would have, in the order of its items.
std::vector<std::uint32_t> in_order_of_return(const History& history, Atom key);

/// The key's initial state, with no items.
Excerpt start_of_key(const History& history, Atom key);

/// A history is linearizable exactly when each key's part is, so one key can be kept alone.
/// `indices` is from `in_order_of_return`.
Excerpt keep_one_key(const History& history, Atom key, std::span<const std::uint32_t> indices);

/// Keeps the first `finished` returns, at least one. Other writes called by then are left pending.
/// A legal order, cut after the last of those that returned, is still legal.
Excerpt cut_tail(const Excerpt& excerpt, std::size_t finished);

/// Starts from the state that the finished item `anchor` must have left. What returned before it
/// is dropped, and what overlaps it is left pending. So the rest of a legal order is still legal.
/// Empty if the item does not show a state.
std::optional<Excerpt> start_at(const Excerpt& excerpt, std::size_t anchor);

/// A result only rules orders out, so it can be forgotten. This forgets those of puts and erases,
/// and drops each operation that changed nothing and returned no value.
Excerpt forget_write_results(const Excerpt& excerpt);

/// The writes whose value no operation sees. If no result depends on a value having been replaced,
/// only a blind write can follow such a write in a legal order, so the order stays legal without
/// it. With its gets dropped first, any put is among them.
class UnseenWrites {
 public:
  explicit UnseenWrites(const Excerpt& excerpt);

  [[nodiscard]] bool contains(const Operation& op) const;

 private:
  const Model* model_;
  bool applies_;
  std::unordered_set<Atom> seen_;
};

}  // namespace hindsight
