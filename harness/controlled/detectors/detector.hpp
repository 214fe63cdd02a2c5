// Something that watches a controlled round for one kind of bug.
#pragma once

#include <cstdint>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/detectors/reporter.hpp"
#include "harness/controlled/memory_model/thread_order.hpp"

namespace hindsight {

/// What a detector is built from. All of it outlives the detector.
struct DetectorContext {
  const DetectorOptions& options;
  const Reporter& reporter;
  const ThreadOrder& order;
};

/// Each member is called uncontrolled, by the running task, and may end the worker through the
/// Reporter. By then the order of threads includes what the step acquires, but not what it
/// releases.
class Detector {
 public:
  virtual ~Detector() = default;

  /// At the start of a round, and whenever all threads but one have been joined.
  virtual void reset() = 0;

  /// An ordinary or atomic read or write.
  virtual void on_access(TaskId /*task*/, const MemoryAccess& /*access*/) {}
  /// A use of a lock, a semaphore, a condition variable or the like.
  virtual void on_sync(TaskId /*task*/, const MemoryAccess& /*use*/) {}
  /// A block was allocated or freed, as its kind says.
  virtual void on_allocation(TaskId /*task*/, const MemoryAccess& /*block*/) {}
  /// The memory has gone back to the C library, which may give it to any thread unseen.
  virtual void forget(Range /*memory*/) {}

  /// How much it has tested since the last call, in the unit that its summary line counts.
  virtual std::uint64_t take_tested() = 0;
};

}  // namespace hindsight
