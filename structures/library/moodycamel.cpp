// moodycamel's ConcurrentQueue, in its blocking form, with small blocks so that those fill.
#if __has_include(<concurrentqueue/blockingconcurrentqueue.h>)
#include <concurrentqueue/blockingconcurrentqueue.h>
#else  // as in Debian 13
#include <concurrentqueue/moodycamel/blockingconcurrentqueue.h>
#endif

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

struct SmallBlocks : moodycamel::ConcurrentQueueDefaultTraits {
  // NOLINTBEGIN(readability-identifier-naming): the library's names
  static constexpr std::size_t BLOCK_SIZE = 4;
  static constexpr std::size_t IMPLICIT_INITIAL_INDEX_SIZE = 2;
  static constexpr std::size_t INITIAL_IMPLICIT_PRODUCER_HASH_SIZE = 2;
  static constexpr int MAX_SEMA_SPINS = 2;
  // NOLINTEND(readability-identifier-naming)
};

/// Its README says that it is not linearizable: each producer has a queue of its own, and a dequeue
/// looks at those in turn. A bulk enqueue is one step of its producer's queue.
struct MoodycamelQueue {
  static constexpr Promises promises{.order = Promise::weak,
                                     .empty = Promise::weak,
                                     .push_many = Promise::atomic,
                                     .pop_many = Promise::weak};

  bool push(Value value) { return values.enqueue(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.try_dequeue(value); });
  }
  std::size_t push_many(const std::vector<Value>& batch) {
    return values.enqueue_bulk(batch.begin(), batch.size()) ? batch.size() : 0;
  }
  std::vector<Value> pop_many(std::size_t most) {
    std::vector<Value> batch(most);
    batch.resize(values.try_dequeue_bulk(batch.begin(), most));
    return batch;
  }
  Value wait_pop() {
    Value value = 0;
    values.wait_dequeue(value);
    return value;
  }

  moodycamel::BlockingConcurrentQueue<Value, SmallBlocks> values{4};
};

}  // namespace
}  // namespace hindsight::structures

HINDSIGHT_QUEUE(hindsight::structures::MoodycamelQueue, "library/moodycamel-queue",
                "moodycamel's ConcurrentQueue, with calls that wait");
