// The places in a structure's source where a memory order could be strengthened, or a fence added.
#pragma once

#include <set>
#include <vector>

#include "harness/common/protocol/stronger_order.hpp"
#include "harness/supervisor/explain/source_files.hpp"
#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// All the steps of one kind and order on one line, wherever the compiler has copied them. A call
/// to a hook can be strengthened only as a whole, so lines that share one call are one site.
struct OrderSite {
  /// The likeliest to be the mistake comes first. A fence has no other purpose than to order.
  enum class Kind : std::uint8_t { fence, access, new_fence };

  std::set<StrongerOrder> calls;     ///< Each one's `to` is 0.
  std::vector<OrderChange> lines;    ///< Each one's `to` is empty.
  std::vector<std::uint8_t> orders;  ///< Those that it could have instead, the weakest first.
  Kind kind = Kind::access;
};

class OrderSites {
 public:
  explicit OrderSites(bool of_built_in) : sources_(of_built_in) {}

  /// Adds each step of the round's trace that is weaker than it could be, and each before which a
  /// fence might prevent one of its stale reads. Returns whether any was new. For `code_start`, see
  /// StrongerOrder::place.
  bool add(const SavedRound& round, std::uint64_t code_start);

  /// In the order in which they, or their latest copies, first ran.
  [[nodiscard]] const std::vector<OrderSite>& all() const { return sites_; }

 private:
  bool add(const StrongerOrder& call, EventKind kind, const Stack& stack);
  OrderChange line_of(const Stack& stack, std::string step, std::string from);

  SourceFiles sources_;
  std::vector<OrderSite> sites_;
};

}  // namespace hindsight
