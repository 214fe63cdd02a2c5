// moodycamel's queue for one producer and one consumer, with small blocks so that those fill.
#include <readerwriterqueue/readerwriterqueue.h>

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

struct ReaderWriterQueue {
  static constexpr Limits limits{.max_producers = 1, .max_consumers = 1};

  bool push(Value value) { return values.enqueue(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.try_dequeue(value); });
  }

  moodycamel::ReaderWriterQueue<Value, 4> values{1};
};

}  // namespace
}  // namespace hindsight::structures

HINDSIGHT_QUEUE(hindsight::structures::ReaderWriterQueue, "library/readerwriterqueue",
                "moodycamel's ReaderWriterQueue");
