// atomic_queue's ring of atomics, at a size that soon wraps.
#include <atomic_queue/atomic_queue.h>

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

/// Its README promises a total order only of the calls that cannot fail, which these are not.
template <bool IsSpsc>
struct AtomicQueue {
  static constexpr int capacity = 4;
  static constexpr Promises promises{.order = IsSpsc ? Promise::atomic : Promise::weak};
  static constexpr Limits limits{
      .max_producers = IsSpsc ? 1 : 0, .max_consumers = IsSpsc ? 1 : 0, .capacity = capacity};

  bool push(Value value) { return values.try_push(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.try_pop(value); });
  }

  atomic_queue::AtomicQueue<Value, capacity, 0, true, true, /*TOTAL_ORDER=*/true, IsSpsc> values;
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_QUEUE(AtomicQueue<false>, "library/atomic-queue", "atomic_queue's AtomicQueue");
HINDSIGHT_QUEUE(AtomicQueue<true>, "library/atomic-queue-spsc",
                "The same for one producer and one consumer");
