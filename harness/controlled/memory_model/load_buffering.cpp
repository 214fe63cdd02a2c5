#include "harness/controlled/memory_model/load_buffering.hpp"

#include <algorithm>

#include <bitset>
#include <vector>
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

/// Whether the values show a dependency: the store is of about what was loaded, or goes about where
/// that points. Code also branches on whether a compare-and-swap has failed.
bool plainly_depends(const Event& store, const Event& load) {
  constexpr std::uint64_t lowest_pointer = std::uint64_t{1} << 32U;
  constexpr std::uint64_t tag_bits = 7;
  constexpr std::uint64_t largest_node = 4096;
  const std::uint64_t pointer = load.before & ~tag_bits;
  return load.kind == EventKind::cas ||
         (load.has_values && pointer >= lowest_pointer &&
          (store.address - pointer < largest_node || (store.after & ~tag_bits) == pointer));
}

class PairFinder {
 public:
  std::vector<CoverageRecord::UnorderedPair> find(std::span<const Event> events) {
    for (const Event& event : events) {
      const auto is_own = [&](const Event* load) { return load->task == event.task; };
      if (orders_earlier_loads(event))
        std::erase_if(pairs_, [&](const OpenPair& pair) { return is_own(pair.load); });
      if (orders_earlier_loads(event) || event.kind == EventKind::ret)
        std::erase_if(loads_, is_own);
      if (!event.is_atomic() && !event.is_ordinary()) continue;
      follow_pairs(event);
      event.writes() ? note_store(event) : note_load(event);
    }
    return std::move(found_);
  }

 private:
  void follow_pairs(const Event& access) {
    // A relaxed update that reads the store is nearly always of a statistic.
    const bool heeds_value =
        !access.writes() || (access.is_read_modify_write() && acquires(access.order));
    for (OpenPair& pair : pairs_) {
      if (pair.reader == access.task && access.writes() && overlap(access, *pair.load))
        found_.push_back({pair.load->pc, pair.store->pc, false});
      if (pair.load->task != access.task && heeds_value && overlap(access, *pair.store))
        pair.reader = access.task;
    }
  }

  void note_load(const Event& load) {
    if (acquires(order_of(load))) return;
    if (loads_.size() == most_open_pairs) loads_.erase(loads_.begin());
    loads_.push_back(&load);
  }

  void note_store(const Event& store) {
    const auto is_own = [&](const Event* load) { return load->task == store.task; };
    // A load cannot read a store that comes after its own thread's to the same place.
    std::erase_if(loads_, [&](const Event* load) { return is_own(load) && overlap(store, *load); });
    std::erase_if(pairs_, [&](const OpenPair& pair) {
      return overlap(store, *pair.load) ||
             (pair.reader == no_task && !is_own(pair.load) && overlap(store, *pair.store));
    });
    if (store.is_ordinary()) return;
    for (const Event* load : loads_) {
      if (is_own(load) && !plainly_depends(store, *load) && pairs_.size() < most_open_pairs)
        pairs_.push_back({load, &store});
    }
  }

  std::vector<const Event*> loads_;  // of the calls in progress
  std::vector<OpenPair> pairs_;
  std::vector<CoverageRecord::UnorderedPair> found_;
};

bool is_conditional(const CoverageRecord::UnorderedPair& pair, std::span<const Event> events) {
  std::bitset<task_limit> awaits_store;
  return std::ranges::any_of(events, [&](const Event& event) {
    if (event.pc == pair.load || event.pc == pair.store)
      awaits_store[event.task] = event.pc == pair.load;
    return event.kind == EventKind::ret && awaits_store[event.task];
  });
}

}  // namespace

void look_for_load_buffering(std::span<const Event> events, CoverageRecord& record) {
  events = events.first(std::min(events.size(), most_events_searched));
  for (const CoverageRecord::UnorderedPair& pair : PairFinder().find(events)) {
    const auto is_same = [&](const auto& known) {
      return known.load == pair.load && known.store == pair.store;
    };
    if (std::ranges::none_of(record.unordered_pairs.get(), is_same))
      record.unordered_pairs.add(pair);
  }
  for (CoverageRecord::UnorderedPair& pair : record.unordered_pairs.get())
    pair.is_conditional = pair.is_conditional || is_conditional(pair, events);
}

}  // namespace hindsight
