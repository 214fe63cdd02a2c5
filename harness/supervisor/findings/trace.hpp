// A controlled round, event by event, with the source lines behind each.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

/// An instrumented library, as the worker loaded it.
struct TracedLibrary {
  std::string file;
  std::uint64_t load_bias = 0;
  std::uint64_t code_start = 0;
  std::uint64_t code_size = 0;
};

struct Trace {
  std::vector<Event> events;             ///< Each one's `stack` is an index into `stacks`.
  std::vector<Allocation> allocations;   ///< Likewise.
  std::vector<ReportedAccess> reported;  ///< Likewise. What a detector points to, oldest first.
  std::vector<Stack> stacks;             ///< The first is empty.
  /// Of each thread that had not finished when the round ended.
  std::map<TaskId, std::uint32_t> last_stacks;

  std::vector<Access> accesses;  ///< Their stacks are indexes too.
  std::uint64_t accesses_lost = 0;
  std::vector<FrameState> frames;
  std::vector<TracedLibrary> libraries;
  std::uint64_t instance = 0;
  std::vector<std::uint64_t> named_locks;  ///< What the message calls lock#1, lock#2 and so on.
  std::map<TaskId, std::uint64_t> awaited_locks;

  [[nodiscard]] const Stack& stack_of(const Event& event) const { return stacks.at(event.stack); }
};

/// From a round that was run to be explained.
Trace read_trace(const SharedRecord& shared);

/// Where and how `trace` first differs from `schedule`, if it does. Not yet printable.
std::optional<std::string> describe_divergence(const Schedule& schedule, const Trace& trace,
                                               std::size_t clients);

}  // namespace hindsight
