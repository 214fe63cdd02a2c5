#include "harness/controlled/memory_model/machine.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "harness/common/protocol/memory_orders.hpp"
#include "harness/controlled/process/sites.hpp"

namespace hindsight {
namespace {

constexpr std::size_t longest_read = 4096;
constexpr std::size_t longest_atomic = 16;

std::uintptr_t word_of(const Event& access) {
  return access.address & ~(word_size - 1);
}

bool is_in_one_word(const Event& access) {
  return access.address + access.size <= word_of(access) + word_size;
}

std::uint64_t bits_of(const Event& access) {
  return bits_of_bytes(bytes_of_word(word_of(access), range_of(access)));
}

/// Whether it is made between `offer` and `observe`. Any other comes after both.
bool is_made_in_hook(const Event& access) {
  return access.is_atomic() && access.origin != Origin::volatile_access &&
         access.origin != Origin::compiler;
}

bool names_its_order(const Event& access) {
  return access.is_atomic() && access.origin == Origin::language;
}

}  // namespace

void Machine::start_round(const RoundConfig& config) {
  model_ = config.memory_model;
  keeps_x86_order_ = config.keeps_x86_order;
  log_.start_round();
  latest_return_ = 0;
  busy_ = 0;
  operation_ = {};
  stale_ = {};
  start_thread(0, 0);
}

void Machine::start_thread(TaskId parent, TaskId child) {
  synchronise(parent);
  Thread& thread = threads_[child];
  thread.floor = thread.latest_load = thread.latest_dependency = thread.latest_pointer = log_.now();
  thread.call = ++calls_;
  thread.is_between_calls = false;
  ++busy_;
}

void Machine::join_thread(TaskId task, TaskId ended) {
  log_.drain(ended);
  synchronise(task);
}

[[gnu::noinline]] void Machine::settle() {
  restore_newest();
  log_.clear();
}

void Machine::synchronise(TaskId task) {
  restore_newest();
  log_.drain(task);
  threads_[task].floor = log_.now();
}

void Machine::barrier(TaskId task) {
  Thread& thread = threads_[task];
  thread.floor = std::max({thread.floor, thread.latest_load, log_.drain(task)});
}

[[gnu::noinline]] void Machine::put_back_newest() {
  const StaleWord stale = std::exchange(stale_, {});
  std::uint64_t& word = word_at(stale.range.start & ~(word_size - 1));
  if (((word ^ stale.stale) & stale.bits) != 0) return settle();  // a store went unseen
  word ^= (word ^ stale.newest) & stale.bits;
}

bool Machine::has_x86_order(const Event& access) const {
  // An atomic operation in a function without hooks is known only by its x86-64 instruction.
  const bool is_x86_code = access.origin == Origin::assembly ||
                           (access.origin == Origin::compiler && access.is_atomic());
  return model_ == MemoryModel::x86_64 || is_x86_code ||
         (keeps_x86_order_ && !names_its_order(access));
}

bool Machine::is_barrier(const Event& event) const {
  const bool is_x86 = model_ == MemoryModel::x86_64;
  if (event.is_read_modify_write()) {
    return is_x86 || event.origin != Origin::language ||
           (model_ != MemoryModel::cxx20_reordering && !event.failed && acquires(event.order) &&
            releases(event.order));
  }
  if (event.kind == EventKind::fence)
    return is_x86 ? event.order == __ATOMIC_SEQ_CST : releases(event.order);
  return is_x86 && event.kind == EventKind::store && event.order == __ATOMIC_SEQ_CST;
}

/// `order` is that of its load.
void Machine::start_access(const Event& access, unsigned order) {
  operation_.meets_stores = log_.may_have_stores(range_of(access));
  if (operation_.meets_stores && !log_.is_unchanged(range_of(access))) settle();
  Thread& thread = threads_[access.task];
  const bool is_x86 = has_x86_order(access);
  const bool asks_to_acquire = access.origin != Origin::volatile_access &&
                               access.kind != EventKind::store && acquires(order);
  const bool is_ldapr =
      model_ != MemoryModel::armv8 && access.kind == EventKind::load && order != __ATOMIC_SEQ_CST;
  if (asks_to_acquire && !is_x86 && !is_ldapr)
    thread.floor = std::max(thread.floor, log_.commit_last_release(access.task));
  operation_.acquires = is_x86 || asks_to_acquire;
  operation_.missed = 0;
  operation_.floor = std::max(thread.floor, is_x86 ? thread.latest_load : thread.latest_dependency);
  operation_.early_floor = operation_.floor;
  if (is_x86 || access.kind == EventKind::store || access.kind == EventKind::write) return;
  Time after = thread.latest_pointer;
  if (access.is_atomic()) {
    KnownAddress& known = thread.slot_for(access.address);
    if (known.address != access.address || known.call != thread.call)
      known = {access.address, thread.call, after};
    after = known.floor;
  }
  operation_.early_floor = std::max(thread.floor, after);
}

[[gnu::flatten]] Offer Machine::offer(const Event& access, const CasTerms& cas) {
  const Range range = range_of(access);
  if (access.kind == EventKind::read &&
      (!is_in_one_word(access) || is_old_news(access.task, range) || !log_.has_stores(range)))
    return {};
  restore_newest();
  const bool is_cas = access.kind == EventKind::cas;
  start_access(access, is_cas && acquires(cas.failure_order) ? cas.failure_order : access.order);
  operation_.is_offered = true;
  if (access.writes() && access.size <= longest_atomic) {
    auto* replaced = operation_.replaced.begin();
    for_each_word(
        range, [&](std::uintptr_t word, std::uint8_t /*bytes*/) { *replaced++ = word_at(word); });
  }
  if (!operation_.meets_stores || !is_in_one_word(access) || access.kind == EventKind::update)
    return {};
  if (access.kind == EventKind::store) {
    if (!names_its_order(access)) return {};
    return {log_.count_overtakable(access.task, range,
                                   releases(access.order) || has_x86_order(access))};
  }
  if (is_cas && (model_ == MemoryModel::x86_64 || !names_its_order(access))) return {};
  return list_options(access, cas);
}

/// A load of several narrower stores takes the newest, since it must read them all at one time.
Offer Machine::list_options(const Event& load, const CasTerms& cas) {
  const std::uint8_t bytes = bytes_of_word(word_of(load), range_of(load));
  const auto is_expected = [&](std::uint64_t word) {
    word >>= 8 * (load.address % word_size);
    return cas.expected != nullptr && std::memcmp(&word, cas.expected, load.size) == 0;
  };
  Offer offer;
  bool is_early = false;
  std::size_t missed = 0;
  options_.clear();
  log_.for_each_store(range_of(load), [&](const StoreLog::Store& store, const auto& piece) {
    const bool is_committed = store.time != StoreLog::pending;
    if (store.is_seen_by(load.task) || (bytes & ~piece.bytes) != 0 ||
        store.times_missed >= most_reads_of_a_stale_store ||
        (is_committed && store.time <= operation_.early_floor))
      return false;
    is_early = is_early || (is_committed && store.time <= operation_.floor);
    ++missed;
    if (is_expected(piece.replaced)) return true;  // then it would not fail
    ++(is_early ? offer.early : offer.older);
    options_.push_back({piece.replaced, missed, store.event});
    return options_.size() < options_.capacity();
  });
  operation_.older = offer.older;
  return offer;
}

void Machine::take(Event& access, Weakness weakness, std::uint32_t option) {
  if (weakness == Weakness::overtaken_store) {
    operation_.missed = option;
    return log_.for_each_store(range_of(access), [&](const auto& store, const auto& /*piece*/) {
      access.newer_store = store.event;
      return --option > 0;
    });
  }
  const bool is_early = weakness == Weakness::early_load;
  const Option& taken = options_[option - 1 + (is_early ? operation_.older : 0)];
  if (is_early) operation_.floor = operation_.early_floor;
  operation_.missed = taken.missed;
  access.newer_store = taken.first_missed;
  std::uint64_t& word = word_at(word_of(access));
  stale_ = {range_of(access), bits_of(access), taken.value, word};
  word ^= (word ^ taken.value) & stale_.bits;
}

[[gnu::flatten]] void Machine::observe(const Event& event, std::uint32_t index) {
  Thread& thread = threads_[event.task];
  if (event.is_atomic() || event.kind == EventKind::read || event.kind == EventKind::write) {
    observe_access(event, index);
  } else {
    restore_newest();
  }
  switch (event.kind) {
    case EventKind::fence:
      if (acquires(event.order)) thread.floor = std::max(thread.floor, thread.latest_load);
      break;
    case EventKind::call:
      thread.floor = std::max(thread.floor, latest_return_);
      thread.call = ++calls_;
      busy_ += std::exchange(thread.is_between_calls, false) ? 1 : 0;
      break;
    case EventKind::ret:
      log_.drain(event.task);
      latest_return_ = log_.now();
      busy_ -= std::exchange(thread.is_between_calls, true) ? 0 : 1;
      // No later call could miss a store now, and an empty log is quicker.
      if (busy_ == 0 && !log_.has_pending_stores()) settle();
      break;
    // An allocator orders a free before the block's next life, and fills the block with no hook.
    case EventKind::free:
      log_.has_room_for_store() ? log_.note_free(event.address) : settle();
      break;
    case EventKind::allocate:
      if (log_.was_freed(event.address)) settle();
      break;
    default: break;
  }
  if (is_barrier(event)) barrier(event.task);
}

std::size_t Machine::longest_modelled(const Event& access) const {
  if (!access.writes()) return longest_read;
  return is_made_in_hook(access) ? longest_atomic : log_.longest_write;
}

void Machine::observe_access(const Event& access, std::uint32_t index) {
  const Range range = range_of(access);
  const bool is_offered = std::exchange(operation_.is_offered, false);
  const bool writes = access.writes();
  // A thread's writes to its own stack are many, and none is listed. One that replaces a store
  // mostly starts a new variable, over whatever the worker's frames have left there since.
  const bool is_own_write = access.is_local && writes;
  if (is_own_write && !log_.has_stores(range)) return;
  if (is_own_write || range.size > longest_modelled(access)) return settle();
  if (!is_offered) {
    if (access.kind == EventKind::read && is_old_news(access.task, range)) return;
    // A stale load may be yet to come, so its value stays unless this access would meet it.
    if (range.overlap_with(stale_.range).size > 0) restore_newest();
    const bool meets_stores = log_.may_have_stores(range) && log_.has_stores(range);
    if (!meets_stores) return writes ? add_store(access, index) : void();
    // An instruction may have a hook of its own after the compiler's.
    if (access.kind == EventKind::write && log_.merge(access.task, range)) return;
    start_access(access, access.order);
  }
  // An ordinary write may be a read too, as of a bit-field, which then has no hook of its own.
  if (access.kind != EventKind::store || !is_made_in_hook(access)) finish_load(access);
  if (is_made_in_hook(access)) restore_newest();
  if (writes) add_store(access, index);
}

void Machine::finish_load(const Event& access) {
  Thread& thread = threads_[access.task];
  const Time found = operation_.meets_stores ? log_.read(access.task, range_of(access),
                                                         operation_.missed, operation_.acquires)
                                             : 0;
  const Time time = std::max(operation_.floor, found);
  thread.latest_load = std::max(thread.latest_load, time);
  if (operation_.acquires) thread.floor = std::max(thread.floor, time);
  if (time > thread.floor) note_dependency(thread, access, time);
}

void Machine::note_dependency(Thread& thread, const Event& load, Time time) const {
  if (model_ == MemoryModel::cxx20_reordering && names_its_order(load)) return;
  thread.latest_dependency = std::max(thread.latest_dependency, time);
  // A tagged or shifted pointer has high bits too.
  constexpr std::uint64_t lowest_pointer = std::uint64_t{1} << 32U;
  constexpr std::uint64_t address_bits = 0x0000'FFFF'FFFF'FFF0;
  constexpr std::uint64_t near = 64 * kibibyte;
  const bool is_word = load.size == word_size && is_in_one_word(load);
  const std::uint64_t value = load.has_values && is_made_in_hook(load) ? load.before
                              : is_word                                ? word_at(load.address)
                                                                       : 0;
  if (load.size < word_size || (is_word && value < lowest_pointer)) return;
  thread.latest_pointer = std::max(thread.latest_pointer, time);
  for (KnownAddress& known : thread.known_addresses) {
    if (!is_word || known.address - (value & address_bits) < near)
      known.floor = std::max(known.floor, time);
  }
}

void Machine::add_store(const Event& access, std::uint32_t index) {
  const bool asks_to_release = access.origin != Origin::volatile_access && releases(access.order);
  if (!log_.has_room_for_store()) settle();
  log_.add(access, index, asks_to_release || has_x86_order(access),
           is_made_in_hook(access) ? operation_.replaced.data() : nullptr);
  if (asks_to_release) log_.note_release(access.task);
  if (access.weakness == Weakness::overtaken_store)
    log_.overtake(range_of(access), operation_.missed);
}

}  // namespace hindsight
