#include "harness/controlled/memory_model/load_buffering.hpp"

#include <algorithm>

#include "harness/common/protocol/memory_orders.hpp"

namespace hindsight {
namespace {

constexpr std::size_t most_events_searched = 4096;
constexpr std::size_t most_open_pairs = 64;

/// A load and a later store that nothing has ordered so far.
struct OpenPair {
  const Event* load = nullptr;
  const Event* store = nullptr;
  TaskId reader = no_task;  // of the store
};

/// Ordinary and volatile accesses have none.
unsigned order_of(const Event& event) {
  return event.origin == Origin::volatile_access ? __ATOMIC_RELAXED : event.order;
}

/// Whether the thread's earlier loads are over before anyone sees what it does from here on. A
/// return counts for nothing, since a real client's next call may follow with no barrier.
bool orders_earlier_loads(const Event& event) {
  if (event.kind == EventKind::fence) return event.order != __ATOMIC_RELAXED;
  if (event.is_atomic()) return event.writes() && releases(order_of(event));
  return !event.is_ordinary() && event.pc != 0;
}

bool overlap(const Event& a, const Event& b) {
  return conflict({a.address, a.size, true}, b.footprint());
}

}  // namespace

std::vector<CoverageRecord::UnorderedPair> unordered_pairs_in(std::span<const Event> events) {
  std::vector<CoverageRecord::UnorderedPair> found;
  std::vector<const Event*> loads;  // of the calls in progress
  std::vector<OpenPair> pairs;
  for (const Event& event : events.first(std::min(events.size(), most_events_searched))) {
    const auto is_own = [&](const Event* load) { return load->task == event.task; };
    if (orders_earlier_loads(event))
      std::erase_if(pairs, [&](const OpenPair& pair) { return is_own(pair.load); });
    if (orders_earlier_loads(event) || event.kind == EventKind::ret) std::erase_if(loads, is_own);
    if (!event.is_atomic() && !event.is_ordinary()) continue;

    // A relaxed update that reads the store is nearly always of a statistic.
    const bool heeds_value =
        !event.writes() || (event.is_read_modify_write() && acquires(event.order));
    for (OpenPair& pair : pairs) {
      if (pair.reader == event.task && event.writes() && overlap(event, *pair.load))
        found.push_back({pair.load->pc, pair.store->pc});
      if (!is_own(pair.load) && heeds_value && overlap(event, *pair.store))
        pair.reader = event.task;
    }
    if (!event.writes() && !acquires(order_of(event))) {
      if (loads.size() == most_open_pairs) loads.erase(loads.begin());
      loads.push_back(&event);
    }
    if (!event.writes()) continue;
    // A thread that writes where it has read has ordered that load before any later store there.
    std::erase_if(loads, [&](const Event* load) { return is_own(load) && overlap(event, *load); });
    std::erase_if(pairs, [&](const OpenPair& pair) {
      return overlap(event, *pair.load) ||
             (pair.reader == no_task && !is_own(pair.load) && overlap(event, *pair.store));
    });
    if (event.is_ordinary()) continue;
    for (const Event* load : loads) {
      if (is_own(load) && pairs.size() < most_open_pairs) pairs.push_back({load, &event});
    }
  }
  return found;
}

}  // namespace hindsight
