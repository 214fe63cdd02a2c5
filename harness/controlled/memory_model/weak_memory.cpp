#include "harness/controlled/memory_model/weak_memory.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "harness/common/protocol/memory_orders.hpp"

namespace hindsight {
namespace {

/// A thread that spins must see a newer store in the end.
constexpr std::uint8_t most_reads_of_a_stale_store = 3;
/// A longer write settles, which is quicker than to give each of its words a view.
constexpr std::size_t longest_publishing_write = 1024;
constexpr std::uint16_t most_race_clocks = 16384;

bool holds(const Store& store, const void* value, std::size_t size) {
  return std::memcmp(store.value.data(), value, size) == 0;
}

}  // namespace

View& WeakMemory::Thread::reader(unsigned order) {
  return acquires(order) ? view : for_acquire_fence;
}

const View& WeakMemory::Thread::writer(unsigned order) const {
  return releases(order) ? view : at_release_fence;
}

WeakMemory::WeakMemory(const MemoryContext& context)
    : order_(context.order),
      relation_(context.has_detectors ? &context.order.relation() : nullptr),
      dispatcher_(context.dispatcher),
      shared_(context.shared) {
  order_.on_unseen_code = [this] { settle(); };
  reset();
}

void WeakMemory::reset() {
  started_ = 1;
  users_ = {1};
  failed_spuriously_ = {};
  settle();
}

/// A view serves only to pin stores, and none is left, so time can start again.
void WeakMemory::settle() {
  lists_.clear();
  operation_ = {};
  race_clock_count_ = 0;
  fences_ = returns_ = {};
  fences_.times[View::seq_cst_lane] = 1;
  for (std::size_t lane = 0; lane < started_; ++lane) {
    threads_[lane] = {.lane = static_cast<std::uint8_t>(lane)};
    threads_[lane].view.times[lane] = 1;
  }
}

/// After each release, so that it does not cover what the thread does next. It may settle.
void WeakMemory::tick(Thread& thread) {
  if (++thread.view.times[thread.lane] == View::never - 1) settle();
}

void WeakMemory::start_thread(TaskId parent, TaskId child) {
  const auto least_used =
      static_cast<std::size_t>(std::ranges::min_element(users_) - users_.begin());
  const bool is_new = started_ < threads_.size();
  const auto lane = static_cast<std::uint8_t>(is_new ? started_++ : least_used);
  if (is_new) threads_[lane] = {.lane = lane};
  ++users_[lane];
  lanes_[child] = lane;
  threads_[lane].view.join(thread_of(parent).view);
  tick(threads_[lane]);
  tick(thread_of(parent));
}

void WeakMemory::join_thread(TaskId task, TaskId ended) {
  thread_of(task).view.join(thread_of(ended).view);
  --users_[lanes_[ended]];
}

void WeakMemory::note_call(TaskId task) {
  thread_of(task).view.join(returns_);
}

void WeakMemory::note_return(TaskId task) {
  returns_.join(thread_of(task).view);
  tick(thread_of(task));
}

void WeakMemory::acquire(TaskId task, const volatile void* object) {
  read_newest(thread_of(task), {address_of(object), 1}, __ATOMIC_ACQUIRE);
}

void WeakMemory::release(TaskId task, const volatile void* object) {
  overwrite(thread_of(task), {address_of(object), 1}, __ATOMIC_RELEASE);
  tick(thread_of(task));
}

void WeakMemory::fence(TaskId task, unsigned order) {
  if (relation_ != nullptr) relation_->fence(task, order);
  fence(thread_of(task), order);
}

void WeakMemory::fence(Thread& thread, unsigned order) {
  if (acquires(order)) thread.view.join(thread.for_acquire_fence);
  if (!releases(order)) return;
  if (order == __ATOMIC_SEQ_CST) {
    thread.view.join(fences_);
    fences_.join(thread.view);
    if (++fences_.times[View::seq_cst_lane] == View::never - 1) return settle();
  }
  thread.at_release_fence = thread.view;
  thread.has_release_fence = true;
  tick(thread);
}

void WeakMemory::mark_seen(Store& store, const Thread& thread, unsigned order) const {
  const auto mark = [&](std::size_t lane, const View& now) {
    store.seen.times[lane] = std::min(store.seen.times[lane], now.times[lane]);
  };
  mark(thread.lane, thread.view);
  if (order == __ATOMIC_SEQ_CST) mark(View::seq_cst_lane, fences_);
}

std::size_t WeakMemory::floor_of(const Thread& thread, unsigned order) const {
  View view = thread.view;
  if (order == __ATOMIC_SEQ_CST) view.join(fences_);
  std::size_t floor = operation_.index;
  while (floor > 0 && !view.covers_any(operation_.list->stores[floor].seen)) --floor;
  return floor;
}

bool WeakMemory::divert(TaskId task, const MemoryAccess& access, const AtomicOperands& operands) {
  Thread& thread = thread_of(task);
  if (order_.is_concurrent()) begin_operation(thread, access);
  const bool has_older = operation_.index > 0 && !operation_.is_full_barrier;
  if ((!has_older && !operands.is_weak_cas) || !dispatcher_.allows_weak_choice()) return false;
  if (access.kind == EventKind::store) return be_overtaken(thread, access, operands);
  if (access.kind == EventKind::update) return false;
  return (has_older && read_stale(thread, access, operands)) ||
         (operands.is_weak_cas && fail_spuriously(task, access, operands));
}

void WeakMemory::begin_operation(Thread& thread, const MemoryAccess& access) {
  const UnseenCode& unseen = order_.unseen_code();
  const bool updates = access.kind == EventKind::update || access.kind == EventKind::cas;
  const bool is_full_barrier =
      updates && access.order == __ATOMIC_SEQ_CST && unseen.has_sync_builtins();
  if (is_full_barrier) fence(thread, __ATOMIC_SEQ_CST);
  if (lists_.is_full() || race_clock_count_ == most_race_clocks) settle();

  const Range object = access.range;
  StoreLists::Found found = lists_.find(object);
  if (found.list != nullptr && !holds(found.list->stores.back(), object.data(), object.size)) {
    settle();  // whatever wrote there unseen may have ordered threads too
    found = {};
  }
  if (found.list == nullptr && access.kind != EventKind::load && !found.overlaps_others &&
      object.size <= Store::most_bytes && !unseen.hides_ordering()) {
    found.list = &lists_.add(object);
    std::memcpy(found.list->stores.emplace_back().value.data(), object.data(), object.size);
  }
  operation_ = {.list = found.list,
                .index = found.list != nullptr ? found.list->stores.size() - 1 : 0,
                .is_full_barrier = is_full_barrier};
}

bool WeakMemory::read_stale(Thread& thread, const MemoryAccess& access,
                            const AtomicOperands& operands) {
  auto& stores = operation_.list->stores;
  const bool is_cas = access.kind == EventKind::cas;
  const std::size_t floor = floor_of(thread, is_cas ? access.failure_order : access.order);
  Options older;
  for (std::size_t index = operation_.index; index-- > floor;) {
    if (stores[index].stale_reads[thread.lane] < most_reads_of_a_stale_store &&
        !(is_cas && holds(stores[index], operands.expected, access.range.size))) {
      older.push_back(static_cast<std::uint8_t>(index));
    }
  }
  if (!choose_older(WeakChoice::Kind::stale_read, access.pc, older)) return false;
  ++stores[operation_.index].stale_reads[thread.lane];
  std::memcpy(operands.found, stores[operation_.index].value.data(), access.range.size);
  return true;
}

bool WeakMemory::be_overtaken(Thread& thread, const MemoryAccess& access,
                              const AtomicOperands& operands) {
  const std::size_t floor = floor_of(thread, access.order);
  Options older;
  for (std::size_t index = operation_.index; index-- > floor;) {
    if (!operation_.list->stores[index + 1].is_update)
      older.push_back(static_cast<std::uint8_t>(index));
  }
  if (!choose_older(WeakChoice::Kind::overtaken_store, access.pc, older)) return false;
  operation_.overtaken_value = operands.stored;
  return true;
}

/// Never twice running, so that a loop around it gets on.
bool WeakMemory::fail_spuriously(TaskId task, const MemoryAccess& access,
                                 const AtomicOperands& operands) {
  constexpr auto kind = WeakChoice::Kind::spurious_failure;
  bool& has_failed = failed_spuriously_[lanes_[task]];
  if (std::memcmp(access.range.data(), operands.expected, access.range.size) != 0 ||
      std::exchange(has_failed, false) || dispatcher_.pick_weak(kind, access.pc, 2) == 0) {
    return false;
  }
  record(kind, 1, WeakStep::no_event);
  std::memcpy(operands.found, access.range.data(), access.range.size);
  return has_failed = true;
}

bool WeakMemory::choose_older(WeakChoice::Kind kind, const void* pc, const Options& older) {
  if (older.empty()) return false;
  const std::uint32_t option =
      dispatcher_.pick_weak(kind, pc, static_cast<std::uint32_t>(older.size() + 1));
  if (option == 0) return false;
  operation_.index = older[option - 1];
  record(kind, option, operation_.list->stores[operation_.index + 1].event);
  return true;
}

void WeakMemory::record(WeakChoice::Kind kind, std::uint32_t option, std::uint32_t newer_store) {
  shared_.trace().add_weak_step(
      {{dispatcher_.last_event(), kind, static_cast<std::uint8_t>(option)}, newer_store});
}

void WeakMemory::load(TaskId task, const MemoryAccess& access) {
  Thread& thread = thread_of(task);
  StoreList* const list = operation_.list;
  const bool is_stale = list != nullptr && operation_.index + 1 < list->stores.size();
  if (list == nullptr) {
    read_newest(thread, access.range, access.order);
  } else {
    Store& store = list->stores[operation_.index];
    mark_seen(store, thread, access.order);
    thread.reader(access.order).join(store.published);
    lists_.read_words(access.range, thread.reader(access.order));
    if (is_stale && relation_ != nullptr)
      relation_->load_older(task, race_clocks_[store.race_clock], access.order);
  }
  if (!is_stale && relation_ != nullptr) relation_->load(task, access.range, access.order);
  if (!access.writes()) end_operation(thread, false);
}

void WeakMemory::store(TaskId task, const MemoryAccess& access) {
  write(task, access, false);
}

void WeakMemory::update(TaskId task, const MemoryAccess& access) {
  write(task, access, true);
}

void WeakMemory::write(TaskId task, const MemoryAccess& access, bool is_update) {
  const bool is_newest = operation_.overtaken_value == nullptr;
  if (operation_.list != nullptr) {
    add_store(task, access, is_update);
  } else {
    overwrite(thread_of(task), access.range, access.order);
  }
  if (relation_ != nullptr && is_newest) {
    is_update ? relation_->update(task, access.range, access.order)
              : relation_->store(task, access.range, access.order);
  }
  end_operation(thread_of(task), releases(access.order));
}

void WeakMemory::add_store(TaskId task, const MemoryAccess& access, bool is_update) {
  const Thread& thread = thread_of(task);
  const void* const overtaken = operation_.overtaken_value;
  auto& stores = operation_.list->stores;
  Store& previous = stores[operation_.index];
  Store store{.published = thread.writer(access.order),
              .event = dispatcher_.last_event(),
              .is_update = is_update};
  if (is_update) store.published.join(previous.published);
  std::memcpy(store.value.data(), overtaken != nullptr ? overtaken : access.range.data(),
              access.range.size);
  mark_seen(store, thread, access.order);
  if (relation_ != nullptr) {
    overtaken != nullptr ? relation_->store_older(task, new_race_clock(store), access.order)
                         : relation_->copy_published(access.range, new_race_clock(previous));
  }
  stores.insert(stores.begin() + static_cast<std::ptrdiff_t>(operation_.index) + 1, store);
  if (stores.size() > StoreList::most_stores) stores.erase(stores.begin());
}

HappensBefore::Clock& WeakMemory::new_race_clock(Store& store) {
  if (race_clock_count_ == race_clocks_.size()) race_clocks_.emplace_back();
  store.race_clock = race_clock_count_++;
  return race_clocks_[store.race_clock];
}

void WeakMemory::end_operation(Thread& thread, bool released) {
  if (std::exchange(operation_, {}).is_full_barrier) return fence(thread, __ATOMIC_SEQ_CST);
  if (released) tick(thread);
}

// An ordinary access counts as a relaxed one, since a seqlock's data is often ordinary, and its
// fences work on it all the same. Code that uses volatile may have barriers that are no instruction
// on this machine, so that acquires and releases. A free happens before the block's next
// allocation.
void WeakMemory::other_access(TaskId task, const MemoryAccess& access) {
  Thread& thread = thread_of(task);
  const unsigned order = access.is_volatile ? __ATOMIC_ACQ_REL : __ATOMIC_RELAXED;
  if (access.kind == EventKind::read) return read_newest(thread, access.range, order);
  if (access.kind == EventKind::write) {
    overwrite(thread, access.range, order);
    if (access.is_volatile) tick(thread);
    return;
  }
  lists_.end_lists(access.range);
  access.kind == EventKind::free ? release(task, access.range.data())
                                 : acquire(task, access.range.data());
}

void WeakMemory::read_newest(Thread& thread, Range range, unsigned order) {
  View& reader = thread.reader(order);
  lists_.read_newest(range, reader, [&](Store& store) {
    mark_seen(store, thread, order);
    reader.join(store.published);
  });
}

void WeakMemory::overwrite(const Thread& thread, Range range, unsigned order) {
  lists_.end_lists(range);
  if (!releases(order) && !thread.has_release_fence) return;
  if (range.size > longest_publishing_write || lists_.is_full()) return settle();
  lists_.publish(range, thread.writer(order));
}

}  // namespace hindsight
