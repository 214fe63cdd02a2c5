// A controlled round, event by event, with the source lines behind each.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

struct Trace {
  std::vector<Event> events;             ///< Each one's `stack` is an index into `stacks`.
  std::vector<Allocation> allocations;   ///< Likewise.
  std::vector<ReportedAccess> reported;  ///< Likewise. What a detector points to, oldest first.
  std::vector<Stack> stacks;             ///< The first is empty.
  /// Of each thread that had not finished when the round ended.
  std::map<TaskId, std::uint32_t> last_stacks;

  [[nodiscard]] const Stack& stack_of(const Event& event) const { return stacks.at(event.stack); }
};

/// From a round that was run to be explained.
Trace read_trace(const SharedRecord& shared);

/// Makes each reported access an event, if it is none, and returns their indexes. An allocation is
/// left out, since the trace names its block.
std::set<std::size_t> insert_reported(Trace& trace);

/// Where and how `trace` first differs from `schedule`, if it does. Not yet printable.
std::optional<std::string> describe_divergence(const Schedule& schedule, const Trace& trace,
                                               std::size_t clients);

}  // namespace hindsight
