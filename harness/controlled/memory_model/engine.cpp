#include "harness/controlled/memory_model/engine.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "harness/common/protocol/memory_orders.hpp"
#include "harness/controlled/process/sites.hpp"

namespace hindsight {
namespace {

constexpr std::uint16_t entries_of_chains = 2;
// Past either, it settles, which is quicker than to keep so many clocks.
constexpr std::size_t longest_publishing_write = 1024;
constexpr std::size_t longest_chain = 16384;

/// The worker's memcpy is a hook, and so is slow for a word.
Store::Value value_at(const void* bytes, std::size_t size) {
  Store::Value value{};
  size == word_size ? std::memcpy(value.data(), bytes, word_size)
                    : std::memcpy(value.data(), bytes, size);
  return value;
}

bool holds(const Store& store, const void* bytes, std::size_t size) {
  return std::memcmp(store.value.data(), value_at(bytes, size).data(), store.value.size()) == 0;
}

bool is_full_barrier(const Event& access) {
  return access.is_read_modify_write() && access.origin != Origin::language;
}

std::uint8_t& stale_reads_of(Store& store, std::uint16_t entry) {
  return store.stale_reads[entry % store.stale_reads.size()];
}

}  // namespace

Clock& Engine::Thread::reader(unsigned order) {
  return acquires(order) ? clock : for_acquire_fence;
}

const Clock* Engine::Thread::writer(unsigned order) const {
  if (releases(order)) return &clock;
  return has_release_fence ? &at_release_fence : nullptr;
}

void Engine::start_round(const RoundConfig& config) {
  keeps_stores_ = config.memory_model == MemoryModel::cxx20;
  keeps_clocks_ = keeps_stores_ || config.checks_races;
  is_machine_ = config.is_weak() && !keeps_stores_;
  if (is_machine_) machine_.start_round(config);
  restart();
}

void Engine::restart() {
  unjoined_ = 0;
  settle();
  if (!keeps_clocks_) return;
  shadow_.clear();
  fences_.settled = returns_.settled = 0;
  drained_.clear();
  threads_.clear();
  add_thread(0);
}

[[gnu::noinline]] void Engine::settle() {
  if (is_machine_) machine_.settle();
  shadow_.end_histories();
  operation_ = {};
  for (Chain* chain : {&fences_, &returns_}) {
    chain->settled = chain->length();
    chain->views.clear();
  }
}

Engine::Thread& Engine::add_thread(TaskId task) {
  numbers_[task] = static_cast<std::uint16_t>(threads_.size());
  Thread& thread = threads_.emplace_back();
  thread.task = task;
  thread.entry = numbers_[task] + entries_of_chains;
  thread.tick();
  return thread;
}

void Engine::start_thread(TaskId parent, TaskId child) {
  ++unjoined_;
  if (is_machine_) machine_.start_thread(parent, child);
  if (!keeps_clocks_) return;
  const bool has_lived = numbers_[child] < threads_.size() && thread_of(child).task == child;
  Thread& started = has_lived ? thread_of(child) : add_thread(child);
  started.clock.join(thread_of(parent).clock);
  started.tick();
  drain(thread_of(parent));
  thread_of(parent).tick();
}

void Engine::join_thread(TaskId task, TaskId ended) {
  if (is_machine_) machine_.join_thread(task, ended);
  if (keeps_clocks_) {
    thread_of(task).clock.join(thread_of(ended).clock);
    drain(thread_of(ended));
  }
  // Memory that is freed from here on goes unnoticed, so nothing about it may be left.
  if (--unjoined_ == 0) restart();
}

Clock Engine::view_of(const Thread& thread) const {
  Clock view = thread.clock;
  fences_.add_to(view, thread.clock[fences_.entry]);
  returns_.add_to(view, thread.clock[returns_.entry]);
  return view;
}

[[gnu::noinline]] void Engine::extend(Chain& chain, const Thread& thread) {
  if (chain.views.size() == longest_chain) settle();
  Clock view = view_of(thread);
  chain.add_to(view, chain.length());
  chain.views.push_back(std::move(view));
}

[[gnu::noinline]] void Engine::fence(Thread& thread, unsigned order) {
  if (acquires(order)) thread.clock.join(thread.for_acquire_fence);
  if (!releases(order)) return;
  if (order == __ATOMIC_SEQ_CST && keeps_stores_) {
    drain(thread);
    extend(fences_, thread);
    fences_.views.back().set(fences_.entry, fences_.length());
    thread.clock.set(fences_.entry, fences_.length());
  }
  thread.at_release_fence = thread.clock;
  thread.has_release_fence = true;
  thread.tick();
}

void Engine::fence_everywhere() {
  if (!keeps_clocks_) return settle();
  Clock all;
  for (const Thread& thread : threads_) all.join(thread.clock);
  for (const Thread& thread : threads_) all.join(thread.for_acquire_fence);
  for (Thread& thread : threads_) {
    thread.clock.join(all);
    fence(thread, __ATOMIC_ACQ_REL);
  }
  settle();
}

void Engine::acquire_from_all(TaskId task) {
  if (!keeps_clocks_) return settle();
  for (Thread& thread : threads_) {
    thread_of(task).clock.join(thread.clock);
    thread.tick();
  }
  settle();
}

[[gnu::noinline]] void Engine::forget(Range memory) {
  if (!keeps_clocks_) return;
  // Under weak memory a read of freed memory must still learn what was published there.
  keeps_stores_ ? end_histories(memory) : shadow_.forget(memory);
}

void Engine::drain_through(const Store& store) {
  const auto [time, entry] = store.buffered;
  if (time > 0) drained_.set(entry, std::max(drained_[entry], time + 1));
}

void Engine::end_histories(Range range) {
  shadow_.for_each_history(range, [this](StoreHistory& history) {
    drain_through(history.stores.back());
    history.stores.clear();
  });
}

void Engine::mark_seen(Store& store, const Thread& thread, unsigned order) {
  const auto mark = [&](std::size_t entry, Clock::Time time) {
    if (store.seen[entry] == 0) store.seen.set(entry, time);
  };
  mark(thread.entry, thread.now().time);
  if (order == __ATOMIC_SEQ_CST) mark(fences_.entry, fences_.length() + 1);
  if (store.buffered.entry != thread.entry) drain_through(store);
}

std::size_t Engine::floor_of(const Event& access, unsigned order) {
  if (thread_of(access.task).clock.covers_any(operation_.history->stores.back().seen))
    return operation_.index;
  Clock view = view_of(thread_of(access.task));
  if (order == __ATOMIC_SEQ_CST) {
    fences_.add_to(view, fences_.length());
    view.set(fences_.entry, fences_.length() + 1);
  }
  const auto is_pinned = [&](const Store& store) {
    const auto [time, entry] = store.buffered;
    return view.covers_any(store.seen) ||
           (time > 0 ? time < drained_[entry] : access.origin == Origin::assembly);
  };
  std::size_t floor = operation_.index;
  while (floor > 0 && !is_pinned(operation_.history->stores[floor])) --floor;
  return floor;
}

/// Null if it has none, and the access starts none.
StoreHistory* Engine::history_for(const Event& access) {
  const Range object = range_of(access);
  StoreHistory* found = nullptr;
  shadow_.for_each_history(object, [&](StoreHistory& history) {
    if (history.object.start == object.start && history.object.size == object.size)
      found = &history;
  });
  if (found != nullptr && holds(found->stores.back(), object.data(), object.size)) return found;
  // Whatever wrote there unseen may have ordered threads too.
  if (found != nullptr || !shadow_.has_room_for_history()) settle();
  if (access.kind == EventKind::load || object.size > Store::Value().size()) return nullptr;
  end_histories(object);
  found = &shadow_.start_history(object);
  found->stores.emplace_back().value = value_at(object.data(), object.size);
  return found;
}

Offer Engine::offer(const Event& access, const CasTerms& cas) {
  const std::size_t older = keeps_clocks_ ? count_older(access, cas) : 0;
  return is_machine_ ? machine_.offer(access, cas) : Offer{older};
}

[[gnu::flatten]] std::size_t Engine::count_older(const Event& access, const CasTerms& cas) {
  Thread& thread = thread_of(access.task);
  if (is_full_barrier(access)) fence(thread, __ATOMIC_SEQ_CST);
  operation_ = {};
  StoreHistory* const history = keeps_stores_ ? history_for(access) : nullptr;
  if (history == nullptr) return 0;
  std::vector<Store>& stores = history->stores;
  operation_ = {history, stores.size() - 1};
  const bool is_store = access.kind == EventKind::store;
  const bool is_cas = access.kind == EventKind::cas;
  if (stores.size() == 1 || access.kind == EventKind::update || is_full_barrier(access) ||
      (is_store && access.origin == Origin::assembly))
    return 0;

  offered_.clear();
  const std::size_t floor = floor_of(access, is_cas ? cas.failure_order : access.order);
  for (std::size_t index = operation_.index; index-- > floor;) {
    const bool is_allowed =
        is_store ? !stores[index + 1].is_update
                 : stale_reads_of(stores[index], thread.entry) < most_reads_of_a_stale_store &&
                       !(is_cas && holds(stores[index], cas.expected, access.size));
    if (is_allowed) offered_.push_back(static_cast<std::uint8_t>(index));
  }
  return offered_.size();
}

void Engine::take(Event& access, Weakness weakness, std::uint32_t option) {
  access.weakness = weakness;
  access.option = static_cast<std::uint8_t>(option);
  if (is_machine_) return machine_.take(access, weakness, option);
  std::vector<Store>& stores = operation_.history->stores;
  operation_.index = offered_[option - 1];
  access.newer_store = stores[operation_.index + 1].event;
  if (access.kind == EventKind::store) return;
  ++stale_reads_of(stores[operation_.index], thread_of(access.task).entry);
  std::memcpy(range_of(access).data(), stores[operation_.index].value.data(), access.size);
}

void Engine::read_newest(Thread& thread, Range range, unsigned order) {
  shadow_.read(range, thread.reader(order),
               [&](StoreHistory& history) { mark_seen(history.stores.back(), thread, order); });
}

void Engine::overwrite(Thread& thread, Range range, unsigned order, bool replaces) {
  if (keeps_stores_) end_histories(range);
  const Clock* const news = thread.writer(order);
  if (news != nullptr || replaces) shadow_.publish(range, news, replaces);
}

// Under weak memory an ordinary access counts as a relaxed one, since a seqlock's data is often
// ordinary, and its fences work on it all the same. A free happens before the next allocation.
[[gnu::flatten]] void Engine::acquire_by_clocks(const Event& event) {
  Thread& thread = thread_of(event.task);
  if (event.is_stale() && is_machine_) {
    // A machine's stores have no clocks. To learn too much can only hide a race.
    if (!event.is_atomic()) return;
    for (const Thread& other : threads_) thread.reader(event.order).join(other.clock);
    return;
  }
  if (event.is_stale()) {
    std::vector<Store>& stores = operation_.history->stores;
    std::memcpy(range_of(event).data(), stores.back().value.data(), event.size);
    thread.reader(event.order).join(stores[operation_.index].published);
    return mark_seen(stores[operation_.index], thread, event.order);
  }
  if (event.kind == EventKind::load || event.is_read_modify_write())
    return read_newest(thread, range_of(event), event.order);
  if (event.kind == EventKind::fence) return fence(thread, event.order);
  if (!keeps_stores_) return;
  if (event.kind == EventKind::read) return read_newest(thread, range_of(event), __ATOMIC_RELAXED);
  if (event.kind == EventKind::call) return thread.clock.set(returns_.entry, returns_.length());
  if (event.kind != EventKind::allocate) return;
  end_histories(range_of(event));
  acquire(event.task, event.address);
}

[[gnu::flatten]] void Engine::release_by_clocks(const Event& event, std::uint32_t index) {
  Thread& thread = thread_of(event.task);
  if (event.is_atomic() && event.writes()) {
    operation_.history != nullptr
        ? add_store(thread, event, index)
        : overwrite(thread, range_of(event), event.order,
                    event.kind == EventKind::store && event.weakness == Weakness::none);
    if (releases(event.order)) thread.tick();
  } else if (event.kind == EventKind::free) {
    forget(range_of(event));
    if (keeps_stores_) release(event.task, event.address);
  } else if (event.kind == EventKind::write && keeps_stores_) {
    thread.has_release_fence&& event.size > longest_publishing_write
        ? settle()
        : overwrite(thread, range_of(event), __ATOMIC_RELAXED, false);
  } else if (event.kind == EventKind::ret && keeps_stores_) {
    extend(returns_, thread);
    thread.tick();
  }
  if (event.is_atomic()) operation_ = {};
  if (is_full_barrier(event)) fence(thread, __ATOMIC_SEQ_CST);
  const bool is_buffered = event.kind == EventKind::store && event.origin == Origin::assembly;
  const bool may_write = event.kind == EventKind::write || event.kind == EventKind::store ||
                         event.is_read_modify_write();
  if (may_write && !is_buffered) drain(thread);
}

/// Memory holds the value that was stored.
[[gnu::noinline, gnu::flatten]] void Engine::add_store(Thread& thread, const Event& access,
                                                       std::uint32_t index) {
  std::vector<Store>& stores = operation_.history->stores;
  const Range object = range_of(access);
  const Clock* const news = thread.writer(access.order);
  if (stores.back().buffered.entry != thread.entry) drain_through(stores.back());
  stores.emplace_back();
  std::rotate(stores.begin() + static_cast<std::ptrdiff_t>(operation_.index) + 1, stores.end() - 1,
              stores.end());
  Store& store = stores[operation_.index + 1];
  store.value = value_at(object.data(), object.size);
  store.event = index;
  store.is_update = access.is_read_modify_write();
  if (access.origin == Origin::assembly && !store.is_update) store.buffered = thread.now();
  mark_seen(store, thread, access.order);
  if (access.weakness == Weakness::overtaken_store) {
    if (news != nullptr) store.published = *news;
    std::memcpy(object.data(), stores.back().value.data(), object.size);
  } else {
    shadow_.read(object, stores[operation_.index].published, [](const StoreHistory& /*same*/) {});
    shadow_.publish(object, news, /*replaces=*/!store.is_update);
  }
  if (stores.size() > StoreHistory::most_stores) stores.erase(stores.begin());
}

void Engine::acquire(TaskId task, std::uintptr_t object) {
  if (!keeps_clocks_) return;
  read_newest(thread_of(task), {object, 1}, __ATOMIC_ACQUIRE);
  drain(thread_of(task));
}

void Engine::release(TaskId task, std::uintptr_t object) {
  if (!keeps_clocks_) return;
  overwrite(thread_of(task), {object, 1}, __ATOMIC_RELEASE, false);
  drain(thread_of(task));
  thread_of(task).tick();
}

}  // namespace hindsight
