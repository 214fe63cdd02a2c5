// In a round that is being explained, records the accesses that are no events, and the frames from
// which the supervisor learns the types of objects. It only watches, so it changes no schedule.
#pragma once

#include <map>
#include <set>

#include "harness/controlled/process/stack_reader.hpp"
#include "harness/controlled/process/structure_memory.hpp"
#include "harness/controlled/scheduler/dispatcher.hpp"

namespace hindsight {

/// A set-up may be very long, so only the clients' and the closing reads' accesses are recorded.
/// Each member is called by the running task, under control.
class AccessTracer {
 public:
  AccessTracer(SharedRecord& shared, StackReader& stacks, Dispatcher& dispatcher,
               const StructureMemory& memory)
      : shared_(shared), stacks_(stacks), dispatcher_(dispatcher), memory_(memory) {}

  /// An ordinary or volatile access that is about to be made, an atomic one that was just made, or
  /// a free.
  void note_access(const Task& task, const Event& event);
  /// As Event::newer_store has it, or `no_event` if that one was not recorded.
  [[nodiscard]] std::uint32_t index_of_last_access() const { return last_access_; }
  /// Gives it its value if it is a step, and needs one. That may fault, so check the access first.
  void note_value(Event& event);

  /// The task is about to use a lock or the like.
  void note_sync(const Event& use);

  /// The variables at the first writes to a new block show its type, even in the set-up.
  void note_allocation(Range block, std::uint32_t stack);

 private:
  [[nodiscard]] bool is_recording() const;
  bool can_read(Range range);
  void sample_frames(const Event& event);
  void capture(const Event& event);

  SharedRecord& shared_;
  StackReader& stacks_;
  Dispatcher& dispatcher_;
  const StructureMemory& memory_;
  std::uint32_t last_access_ = no_event;
  std::vector<Range> variables_;
  std::map<std::uint64_t, std::set<std::uintptr_t>> sampled_;       // by place, the addresses
  std::set<std::pair<std::uint32_t, std::size_t>> kinds_of_block_;  // by stack and size
  std::vector<std::pair<Range, int>> new_blocks_;  // with how many more writes to sample
};

}  // namespace hindsight
