// Boost.Lockfree. Each starts with few nodes, so that they are soon reused.
#include <boost/lockfree/queue.hpp>
#include <boost/lockfree/spsc_queue.hpp>
#include <boost/lockfree/stack.hpp>

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

template <class Container>
struct BoostCollection {
  bool push(Value value) { return values.push(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.pop(value); });
  }

  Container values{2};
};

using BoostQueue = BoostCollection<boost::lockfree::queue<Value>>;

/// Its manual says that a range is pushed atomically.
struct BoostStack : BoostCollection<boost::lockfree::stack<Value>> {
  static constexpr Promises promises{.push_many = Promise::atomic};

  std::size_t push_many(const std::vector<Value>& batch) {
    return static_cast<std::size_t>(values.push(batch.begin(), batch.end()) - batch.begin());
  }
};

/// A batch looks at the other end once, and may stop short of what has come or gone since.
struct BoostSpscQueue : BoostCollection<boost::lockfree::spsc_queue<Value>> {
  static constexpr Limits limits{.max_producers = 1, .max_consumers = 1, .capacity = 2};
  static constexpr Promises promises{.push_many = Promise::weak, .pop_many = Promise::weak};

  std::size_t push_many(const std::vector<Value>& batch) {
    return values.push(batch.data(), batch.size());
  }
  std::vector<Value> pop_many(std::size_t most) {
    std::vector<Value> batch(most);
    batch.resize(values.pop(batch.data(), most));
    return batch;
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_QUEUE(BoostQueue, "library/boost-queue", "Boost.Lockfree's queue");
HINDSIGHT_STACK(BoostStack, "library/boost-stack", "Boost.Lockfree's stack");
HINDSIGHT_QUEUE(BoostSpscQueue, "library/boost-spsc-queue", "Boost.Lockfree's spsc_queue");
