// xenium's queues and its deque, at sizes that soon fill.
#include <cstdint>
#include <xenium/chase_work_stealing_deque.hpp>
#include <xenium/michael_scott_queue.hpp>
#include <xenium/ramalhete_queue.hpp>
#include <xenium/reclamation/hazard_pointer.hpp>
#include <xenium/vyukov_bounded_queue.hpp>

#include "library/popped.hpp"

namespace hindsight::structures {
namespace {

using QueueReclaimer = xenium::policy::reclaimer<
    xenium::reclamation::hazard_pointer<>::with<xenium::policy::allocation_strategy<
        xenium::reclamation::hp_allocation::static_strategy<3, 0, 0>>>>;

/// Values fit in 32 bits, which is all that the Ramalhete queue can hold.
template <class Container>
struct XeniumQueue {
  void push(Value value) { values.push(static_cast<std::uint32_t>(value)); }
  std::optional<Value> pop() {
    return popped<std::uint32_t>([&](std::uint32_t& value) { return values.try_pop(value); });
  }

  Container values;
};

using XeniumMichaelScott = XeniumQueue<xenium::michael_scott_queue<std::uint32_t, QueueReclaimer>>;
using XeniumRamalhete = XeniumQueue<
    xenium::ramalhete_queue<std::uint32_t, QueueReclaimer, xenium::policy::entries_per_node<4>,
                            xenium::policy::pop_retries<1>>>;

/// These are its strong operations, which wait for one that is under way.
struct XeniumBoundedQueue {
  static constexpr Limits limits{.capacity = 4};

  bool push(Value value) { return values.try_push_strong(value); }
  std::optional<Value> pop() {
    return popped([&](Value& value) { return values.try_pop_strong(value); });
  }

  xenium::vyukov_bounded_queue<Value> values{limits.capacity};
};

/// It holds pointers, and never follows one. A steal that loses a race answers as an empty one
/// does.
class XeniumDeque {
 public:
  static constexpr Promises promises{.empty = Promise::weak};

  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  bool push(Value value) { return values_.try_push(reinterpret_cast<char*>(value)); }
  std::optional<Value> pop() { return taken_by(&Deque::try_pop); }
  std::optional<Value> steal() { return taken_by(&Deque::try_steal); }

 private:
  using Deque = xenium::chase_work_stealing_deque<char, xenium::policy::capacity<2>>;

  std::optional<Value> taken_by(bool (Deque::*try_take)(char*&)) {
    char* item = nullptr;
    return (values_.*try_take)(item) ? std::optional(reinterpret_cast<Value>(item)) : std::nullopt;
  }

  Deque values_;
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_QUEUE(XeniumMichaelScott, "library/xenium-michael-scott", "xenium's Michael-Scott queue");
HINDSIGHT_QUEUE(XeniumRamalhete, "library/xenium-ramalhete", "xenium's queue of arrays");
HINDSIGHT_QUEUE(XeniumBoundedQueue, "library/xenium-bounded-queue", "xenium's Vyukov queue");
HINDSIGHT_WORK_DEQUE(XeniumDeque, "library/xenium-deque", "xenium's Chase-Lev deque");
