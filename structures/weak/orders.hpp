// The memory orders that make each structure here right. Each is the weakest that does, and each
// mutant relaxes one. An order that is not named here is relaxed already.
#pragma once

#include <atomic>

namespace hindsight::structures {

/// For the structures whose every change is one CAS of a pointer.
struct PointerOrders {
  /// So that whoever follows the pointer sees all of what it leads to.
  static constexpr auto publish = std::memory_order_release;
  static constexpr auto follow = std::memory_order_acquire;
};

/// With one level, a mark publishes nothing.
struct ListOrders : PointerOrders {
  static constexpr auto mark = std::memory_order_relaxed;
};

/// A search comes down through a node that it saw unmarked above. So whoever knows that the node is
/// gone from level 0 must know of the marks above it too. Without either of these, a round fails
/// about once in half a million, with `--set levels=2 --keys 3 --threads 3`.
struct SkipListOrders : PointerOrders {
  static constexpr auto mark = std::memory_order_release;
  /// The pointer that a CAS expects may have been put back since it was read, by an unlink.
  static constexpr auto publish = std::memory_order_acq_rel;
};

struct HazardOrders {
  /// These two fences make sure that the reader sees the new pointer, or else the writer sees the
  /// hazard. Each has a store before it and a load after it, which nothing less would order.
  static constexpr auto after_announcing = std::memory_order_seq_cst;
  static constexpr auto before_scanning = std::memory_order_seq_cst;
};

/// From Boehm, "Can Seqlocks Get Along With Programming Language Memory Models?".
struct SeqlockOrders {
  /// With these two fences, a reader that sees any of a write then sees the odd version too.
  static constexpr auto before_writing = std::memory_order_release;
  static constexpr auto after_reading = std::memory_order_acquire;
  /// With these two, a reader that sees an even version then sees all of the write before it.
  static constexpr auto unlock = std::memory_order_release;
  static constexpr auto first_look = std::memory_order_acquire;
};

}  // namespace hindsight::structures
