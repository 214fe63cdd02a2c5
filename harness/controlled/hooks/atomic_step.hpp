// What every atomic operation does around its own work.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

/// GCC keeps flags for lock elision and for __sync in the high bits.
inline std::uint8_t plain_order(int order) {
  return static_cast<unsigned>(order) & 0x7U;
}

/// An ordinary access that an atomic operation makes to an operand that it takes by address.
[[gnu::always_inline]] inline void check_operand(EventKind kind, const void* operand,
                                                 std::size_t size, const void* pc) {
  if (controlled_task != nullptr && operand != nullptr)
    runtime.monitor.operand_access(*controlled_task, kind, range_of(operand, size), pc);
}

/// Of an object of any size.
inline std::uint64_t first_word(const void* bytes, std::size_t size) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, std::min(size, sizeof word));
  return word;
}

/// Call it only once the work is done, so that an access that faults shows no value.
inline void set_values(Event& event, std::size_t size, std::uint64_t before, std::uint64_t after) {
  event.before = before;
  event.after = after;
  event.has_values = size <= sizeof after;
}

/// `operate(event)` does the work on real memory and puts its outcome in the event. It returns
/// whether it changed the object. `place` is the hook's: see Monitor::note_place.
template <class Operate>
[[gnu::always_inline]] inline void atomic_step(EventKind kind, Site site, Place place,
                                               std::size_t size, int order, const CasTerms& terms,
                                               Operate&& operate) {
  Task* const task = controlled_task;
  if (task == nullptr) {
    jitter();
    Event unrecorded = event_at(kind, site.pc, site.object, size);  // the compiler keeps none of it
    operate(unrecorded);
    return;
  }
  runtime.monitor.note_place(place);
  Event asked = event_at(kind, site.pc, site.object, size);
  asked.order = plain_order(order);
  CasTerms cas = terms;
  if (!task->sync_targets.empty() && task->sync_targets.back() == asked.address && asked.writes())
      [[unlikely]] {
    task->sync_targets.pop_back();
    asked.origin = Origin::sync_builtin;
    if (asked.is_read_modify_write()) asked.order = cas.failure_order = __ATOMIC_SEQ_CST;
  }
  Event& event = runtime.monitor.begin(*task, asked, cas);
  const bool changed = operate(event);
  if (event.failed) event.order = cas.failure_order;
  runtime.monitor.finish(*task, event, changed);
}

/// As `atomic_step`, if the step needs only to be logged or counted. Otherwise it does nothing, and
/// returns false. It makes no call, so that the hook needs no frame.
template <class Operate>
[[gnu::always_inline]] inline bool routine_step(EventKind kind, Site site, std::size_t size,
                                                int order, int failure_order, Operate& operate) {
  Task* const task = controlled_task;
  if (task == nullptr) return false;
  Dispatcher& dispatcher = runtime.dispatcher;
  const bool is_logged = dispatcher.is_granted(*task) && !runtime.monitor.adjusts_atomics();
  if ((!is_logged && !dispatcher.is_within_fair_turn()) || !task->sync_targets.empty() ||
      !runtime.monitor.is_routine(*task, site.pc, {address_of(site.object), size}))
    return false;
  Event asked = event_at(kind, site.pc, site.object, size);
  asked.order = plain_order(order);
  bool changed = false;
  if (is_logged) {
    Event& event = dispatcher.take_granted_step(*task, asked);
    changed = operate(event);
    if (kind == EventKind::cas && event.failed) event.order = plain_order(failure_order);
  } else {
    dispatcher.count_fair_step();
    changed = operate(asked);
  }
  if (changed) dispatcher.wrote(*task);
  return true;
}

}  // namespace hindsight
