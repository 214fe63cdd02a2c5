#include "queues/chase_lev.hpp"
#include "queues/linked.hpp"
#include "queues/locked.hpp"
#include "queues/ring.hpp"

namespace hindsight::structures {
namespace {

struct Untagged : LinkedSteps {
  static bool swing(std::atomic<Link>& link, Link seen, std::uint32_t node) {
    return link.compare_exchange_strong(seen, Link{node, seen.tag});
  }
};

struct BlindAppend : LinkedSteps {
  static bool append(std::atomic<Link>& next, Link seen, std::uint32_t node) {
    next = seen.changed_to(node);
    return true;
  }
};

struct LateRead : LinkedSteps {
  static Value removed_value(Value /*seen*/, const NodePool::Node& node) { return node.value; }
};

struct EarlyVacating : RingSteps {
  static Value vacate(std::atomic<Value>& value, std::atomic<std::int64_t>& turn,
                      std::int64_t next) {
    turn.store(next, std::memory_order_release);
    return value.load(std::memory_order_relaxed);
  }
};

struct RelaxedTurn : RingSteps {
  static constexpr auto publish = std::memory_order_relaxed;
};

struct NoOwnerFence : DequeSteps {
  static constexpr auto after_reserving = std::memory_order_relaxed;
};

struct UnracedLast : DequeSteps {
  static bool take_last(std::atomic<std::int64_t>& top, std::int64_t seen) {
    top = seen + 1;
    return true;
  }
};

struct FirstChangeWakes : WaitingSteps {
  static void wake(std::condition_variable& waiters, bool is_first_change) {
    if (is_first_change) waiters.notify_one();
  }
};

struct EarlyUnlock : LockedHeap {
  std::optional<Value> pop() {
    std::unique_lock lock(mutex);
    if (heap.empty()) return std::nullopt;
    const Value least = heap.top();
    lock.unlock();
    lock.lock();
    if (!heap.empty()) heap.pop();
    return least;
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_STACK(TreiberStack<Untagged>, "mutant/stack-aba", "Never raises the tag of its top");
HINDSIGHT_QUEUE(MichaelScottQueue<BlindAppend>, "mutant/queue-blind-append",
                "Links a node with a store in place of a CAS");
HINDSIGHT_QUEUE(MichaelScottQueue<LateRead>, "mutant/queue-late-read",
                "Reads the value after the CAS that removes it");
HINDSIGHT_QUEUE(Ring<EarlyVacating>, "mutant/queue-ring-early-vacating",
                "Gives a cell to the next lap before reading it");
HINDSIGHT_QUEUE(Ring<RelaxedTurn>, "mutant/weak-ring-relaxed-turn",
                "Publishes a cell with a relaxed store");
HINDSIGHT_QUEUE(BlockingQueue<FirstChangeWakes>, "mutant/queue-lost-wake-up",
                "Wakes a waiter only if it was empty, or full");
HINDSIGHT_PRIORITY_QUEUE(EarlyUnlock, "mutant/queue-heap-early-unlock",
                         "Unlocks between reading the least value and removing it");
HINDSIGHT_WORK_DEQUE(ChaseLevDeque<UnracedLast>, "mutant/deque-unraced-last",
                     "Pops the last value with a store in place of a CAS");
HINDSIGHT_WORK_DEQUE(ChaseLevDeque<NoOwnerFence>, "mutant/weak-deque-no-fence",
                     "Has no seq_cst fence between reserving a value and reading the top");
