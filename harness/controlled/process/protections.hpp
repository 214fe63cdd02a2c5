// The pages whose protection the structure has changed, such as its guard pages. The harness reads
// and restores the structure's memory, and would fault on them.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// Call it uncontrolled. Memory that it has not been told of counts as readable and writable.
class Protections {
 public:
  /// `protection` is as for mprotect. Persistent changes are those that each round starts with.
  void note(Range pages, int protection, bool persistent);

  /// Rises with each change in a round.
  [[nodiscard]] std::uint64_t changes() const { return changes_; }
  [[nodiscard]] bool any() const { return !current_.empty() || !persistent_.empty(); }

  [[nodiscard]] std::vector<Range> readable_parts(std::span<const Range> memory) const;

  /// Makes all of `memory` readable and writable, until `reapply` or `start_round`.
  void lift(std::span<const Range> memory) const;
  void reapply(std::span<const Range> memory) const;
  /// Forgets the last round's changes, and gives `memory` its persistent protections.
  void start_round(std::span<const Range> memory);

 private:
  struct Span {
    std::uintptr_t end;
    int protection;
  };
  using Spans = std::map<std::uintptr_t, Span>;  // by start; they do not overlap

  static void assign(Spans& spans, Range pages, int protection);
  /// Calls `visit(part, protection)` for each part of `range` that has a span, in order.
  template <class Visit>
  void for_each_part(Range range, const Visit& visit) const;

  Spans current_;
  Spans persistent_;
  std::uint64_t changes_ = 0;
};

}  // namespace hindsight
