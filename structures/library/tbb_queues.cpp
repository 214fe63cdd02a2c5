// oneTBB's queues.
#include <oneapi/tbb/concurrent_priority_queue.h>
#include <oneapi/tbb/concurrent_queue.h>

#include <functional>

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

template <class Container>
struct TbbCollection {
  void push(Value value) { values.push(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.try_pop(value); });
  }

  Container values;
};

using TbbQueue = TbbCollection<tbb::concurrent_queue<Value>>;
using TbbPriorityQueue = TbbCollection<tbb::concurrent_priority_queue<Value, std::greater<>>>;

struct TbbBoundedQueue : TbbCollection<tbb::concurrent_bounded_queue<Value>> {
  static constexpr Limits limits{.capacity = 2};

  TbbBoundedQueue() { values.set_capacity(limits.capacity); }

  bool push(Value value) { return values.try_push(value); }
  void wait_push(Value value) { values.push(value); }
  Value wait_pop() {
    Value value = 0;
    values.pop(value);
    return value;
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_QUEUE(TbbQueue, "library/tbb-queue", "oneTBB's concurrent_queue");
HINDSIGHT_QUEUE(TbbBoundedQueue, "library/tbb-bounded-queue", "oneTBB's concurrent_bounded_queue");
HINDSIGHT_PRIORITY_QUEUE(TbbPriorityQueue, "library/tbb-priority-queue",
                         "oneTBB's concurrent_priority_queue");
