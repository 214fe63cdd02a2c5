#include "harness/controlled/runtime/monitor.hpp"

#include <algorithm>
#include <cstring>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// A bad address must fault here, where it is the structure's fault, and not in the engine.
void touch(Range object) {
  const volatile char* const bytes = object.data();
  [[maybe_unused]] const char first = bytes[0];
  [[maybe_unused]] const char last = bytes[object.size - 1];
}

/// What volatile means to the clocks.
void make_volatile(Event& access) {
  access.order = access.writes() ? __ATOMIC_RELEASE : __ATOMIC_ACQUIRE;
  access.kind = access.writes() ? EventKind::store : EventKind::load;
  access.origin = Origin::volatile_access;
}

}  // namespace

void Monitor::attach(const Control& control, const Reporter& reporter, AccessTracer* tracer) {
  control_ = &control;
  reporter_ = &reporter;
  tracer_ = tracer;
  coverage_.attach(reporter.shared().coverage(), dispatcher_.queue());
  heap_.attach(reporter);
  overrides_.attach(control.stronger_orders, reporter.shared().coverage());
}

void Monitor::note_library(const dl_phdr_info& library, bool may_guard) {
  coverage_.note_library(library);
  unseen_.survey(library, may_guard);
}

void Monitor::start_round(const RoundConfig& config, Range used) {
  heap_.start_round(used, config.checks_heap);
  weaknesses_ = {};
  touches_ = nullptr;
  configure(config);
}

void Monitor::configure(const RoundConfig& config) {
  checks_races_ = config.checks_races;
  is_weak_ = config.is_weak();
  uses_engine_ = checks_races_ || is_weak_;
  set_concurrent(false);
  adjusts_atomics_ = is_weak_ || overrides_.any();
  if (!uses_engine_) return;
  if (engine_ == nullptr) engine_ = std::make_unique<Engine>();
  engine_->start_round(config);
  words_of_interest_ = &engine_->words_of_interest();
  if (!checks_races_) return;
  if (races_ == nullptr) {
    races_ = std::make_unique<RaceDetector>(*reporter_, *engine_, control_->suppressions,
                                            control_->hidden_instruction);
  }
  races_->reset(config.checks_heap);
}

void Monitor::set_touch_log(TouchLog* touches) {
  touches_ = touches;
  update_attention();
}

void Monitor::set_place_log(PlaceLog* places) {
  places_ = places;
  update_attention();
}

void Monitor::set_concurrent(bool is_concurrent) {
  tracks_order_ = uses_engine_ && is_concurrent;
  update_attention();
}

void Monitor::update_attention() {
  const bool is_logging = tracer_ != nullptr || touches_ != nullptr;
  watches_every_read_ = is_logging || checks_races_ || overrides_.adds_fences();
  is_watching_ = is_logging || tracks_order_;
  machine_ = tracks_order_ ? engine_->machine() : nullptr;
  attention_ = covers_accesses_ ? Attention::uncovered : Attention::none;
  heeds_atomics_ = Attention::none;
  if (places_ != nullptr) attention_ = heeds_atomics_ = Attention::new_places;
  if (is_watching_) attention_ = heeds_atomics_ = Attention::all;
}

void Monitor::note_touch(const Event& event) {
  touches_->add(dispatcher_.running(), event,
                place_at(stable_part(event.pc), dispatcher_.running().base_frame),
                dispatcher_.own_visits());
}

void Monitor::count_tested(Tally& tally, bool counts) {
  const std::uint64_t checked = checks_races_ ? races_->take_checked() : 0;
  if (!counts) return;
  tally.tested[detector_index("races")].add(checked);
  tally.tested[detector_index("lock-free")].add(dispatcher_.suspension().was_survived() ? 1 : 0);
  tally.by_memory_model.at(static_cast<std::size_t>(dispatcher_.config().memory_model)).add(1);
  for (std::size_t i = 0; is_weak_ && i < weaknesses_.size(); ++i)
    tally.weak_choices.at(i).add(weaknesses_.at(i));
}

/// For a dull access that the dispatcher must do more than count.
[[gnu::noinline]] void Monitor::dull_step(Task& task, EventKind kind, Range range, const void* pc) {
  if (!dispatcher_.config().plain_accesses || !dispatcher_.is_granted(task))
    return plain_event(task, kind, range, pc);
  dispatcher_.take_granted_step(task, event_at(kind, pc, range.data(), range.size));
  if (kind == EventKind::write) dispatcher_.wrote(task);
}

[[gnu::noinline, gnu::flatten]] void Monitor::heeded_access(Task& task, EventKind kind, Range range,
                                                            const void* pc) {
  note_place(pc);  // a hook jumps here, so the depth is the one that it saw
  if (touches_ != nullptr && !tracks_order_ && tracer_ == nullptr &&
      needs_only_counting(task, kind, range, pc)) {
    if (!task.stack.holds(range.data())) note_touch(event_at(kind, pc, range.data(), range.size));
    return;
  }
  if (is_of_interest(task, kind, range, pc) || !needs_only_counting(task, kind, range, pc))
    plain_event(task, kind, range, pc);
}

[[gnu::noinline, gnu::flatten]] void Monitor::plain_event(Task& task, EventKind kind, Range range,
                                                          const void* pc) {
  const auto is_old_news = [&] {
    return machine_ != nullptr && kind == EventKind::read && !watches_every_read_ &&
           !unseen_.is_open() && loads_.knows(address_of(pc), range.start) &&
           machine_->is_old_news(task.id, range);
  };
  const bool is_step = dispatcher_.config().plain_accesses;
  if (!is_step && is_old_news() && needs_only_counting(task, kind, range, pc)) return;
  Event asked = event_at(kind, pc, range.data(), range.size);
  asked.task = task.id;
  // Another thread may have the address of a variable on the stack, so the detectors see that too.
  asked.is_local = task.stack.holds(range.data());
  Event& event = asked.is_local ? asked : dispatcher_.plain_access(task, asked);
  if (kind == EventKind::write && !asked.is_local) dispatcher_.wrote(task);
  if (is_step && is_old_news()) {
    coverage_.note_place(task, event.pc);
    return heap_.check(event);
  }
  dispatch(task, adjusts_atomics_ && tracks_order_ ? adjust_ordinary(task, event) : event);
}

void Monitor::copy_source(Task& task, Range range, const void* pc) {
  if (!is_watching_ && needs_only_counting(task, EventKind::read, range, pc)) return;
  Event asked = event_at(EventKind::read, pc, range.data(), range.size);
  asked.task = task.id;
  asked.is_local = task.stack.holds(range.data());
  dispatch(task, asked.is_local ? asked : dispatcher_.plain_access(task, asked));
}

Event& Monitor::adjust_ordinary(Task& task, Event& event) {
  CasTerms none;
  if (overrides_.adds_fences()) apply_overrides(event, none);
  if (machine_ == nullptr || event.kind != EventKind::read) return event;
  loads_.note(event.pc, event.address);
  const Uncontrolled harness;
  catch_up(task.id);
  const Offer offer = machine_->offer(event, none);
  if (offer.older + offer.early == 0) return event;
  const bool is_logged = dispatcher_.log().index_of(event) != no_event;
  Event& logged = is_logged ? event : dispatcher_.note(task, event);
  choose_store(logged, offer);
  return logged;
}

bool Monitor::is_new(const Task& task, const Event& access) const {
  const auto announces = [&](const Footprint& last) {
    return (last.writes || !access.writes()) &&
           Range{last.address, last.size}.covers(range_of(access));
  };
  return !task.stack.holds(range_of(access).data()) &&
         !(is_watching_ && std::ranges::any_of(announced_, announces));
}

void Monitor::unannounced_access(const Task& task, Event&& access) {
  access.task = task.id;
  if (is_new(task, access)) dispatch(task, access);
}

void Monitor::unchecked_access(const Task& task, Event&& access) {
  if (!tracks_order() || !is_new(task, access)) return;
  if (machine_ != nullptr && access.writes()) touch(range_of(access));
  const Uncontrolled harness;
  access.task = task.id;
  catch_up(task.id);
  make_volatile(access);
  access.origin = Origin::compiler;
  engine_->acquire(access);
  engine_->release(access);
}

/// Code without hooks orders its accesses in ways that we cannot see, so only a freed block counts.
void Monitor::library_access(const Task& task, Event&& access) {
  bulk_bytes_ += access.size;
  access.task = task.id;
  access.is_local = task.stack.holds(range_of(access).data());
  if (!uses_engine_ || unseen_.is_instrumented(Range{access.pc}.data()))
    return dispatch(task, access);
  if (tracer_ != nullptr) tracer_->note_access(task, access);
  heap_.check(access);
  if (machine_ == nullptr) return;
  if (access.writes()) touch(range_of(access));
  const Uncontrolled harness;
  machine_->observe(access, index_of(access));
}

void Monitor::volatile_access(Task& task, Event&& access) {
  note_place(Range{access.pc}.data());
  make_volatile(access);
  Event& event = dispatcher_.step(task, access);
  CasTerms none;
  if (overrides_.adds_fences()) apply_overrides(event, none);
  if (machine_ != nullptr && !event.writes()) {
    loads_.note(event.pc, event.address);
    const Uncontrolled harness;
    catch_up(task.id);
    choose_store(event, machine_->offer(event, none));
  }
  finish(task, event, event.writes());
}

void Monitor::apply_overrides(Event& event, CasTerms& cas) {
  if (const auto fence = overrides_.fence_before(event))
    order({.task = event.task, .kind = EventKind::fence, .order = *fence});
  overrides_.apply(event, cas);
}

bool Monitor::choose_store(Event& event, Offer offer) {
  const auto takes = [&](Weakness weakness, std::size_t options) {
    const std::uint32_t option = dispatcher_.pick(weakness, event, options);
    if (option == 0) return false;
    ++weaknesses_.at(static_cast<std::size_t>(weakness));
    engine_->take(event, weakness, option);
    return true;
  };
  if (event.kind == EventKind::store) return takes(Weakness::overtaken_store, offer.older);
  // A stored path has only the early loads that a search allowed.
  return takes(Weakness::stale_read, offer.older) ||
         (offer.early > 0 && (!control_->path.empty() || loads_.is_fixed(event.pc)) &&
          takes(Weakness::early_load, offer.early));
}

[[gnu::noinline]] void Monitor::adjust(Task& task, Event& event, CasTerms& cas) {
  if (overrides_.any()) apply_overrides(event, cas);
  const bool may_be_stale = is_weak_ && tracks_order_;
  const bool may_fail =
      cas.is_weak && is_weak_ && dispatcher_.config().memory_model != MemoryModel::x86_64;
  if (!may_be_stale && !may_fail) return;
  touch(range_of(event));
  const Uncontrolled harness;
  if (may_be_stale) {
    if (machine_ != nullptr && event.kind != EventKind::store) loads_.note(event.pc, event.address);
    catch_up(task.id);
    if (choose_store(event, engine_->offer(event, cas))) return;
  }
  // Never twice running, so that a loop around it gets on.
  if (!may_fail || std::memcmp(range_of(event).data(), cas.expected, event.size) != 0 ||
      std::exchange(task.failed_spuriously, false) ||
      dispatcher_.pick(Weakness::spurious_failure, event, 1) == 0)
    return;
  task.failed_spuriously = true;
  event.weakness = Weakness::spurious_failure;
  event.option = 1;
  ++weaknesses_.at(static_cast<std::size_t>(event.weakness));
}

[[gnu::noinline, gnu::flatten]] void Monitor::watch(Event& event) {
  announced_[1] = event.is_ordinary() ? announced_[0] : Footprint{};
  announced_[0] = event.footprint();
  if (tracer_ != nullptr) {
    last_traced_ = event;
    tracer_->note_value(event);
  }
  if (touches_ != nullptr) note_touch(event);
  order(event);
}

void Monitor::order(const Event& event) {
  if (!tracks_order()) return;
  if (machine_ != nullptr && (event.kind == EventKind::write || event.kind == EventKind::store))
    touch(range_of(event));
  const Uncontrolled harness;
  catch_up(event.task);
  engine_->acquire(event);
  if (checks_races_) races_->observe(event);
  engine_->release(event, index_of(event));
}

std::uint32_t Monitor::index_of(const Event& event) const {
  const std::uint32_t index = dispatcher_.log().index_of(event);
  return index == no_event && tracer_ != nullptr ? tracer_->index_of_last_access() : index;
}

/// It is the waiting that reads the object, and not the waking.
Event Monitor::use_of(const Task& task, const Sync& sync) {
  Event use = event_at(sync.kind == EventKind::wake ? EventKind::wait : sync.kind, sync.site);
  use.task = task.id;
  return use;
}

void Monitor::order_sync(const Task& task, const Sync& sync, Edge edge) {
  const Uncontrolled harness;
  const std::uintptr_t object = address_of(sync.site.object);
  const std::uintptr_t readers = object + 1;
  announced_ = {};
  catch_up(task.id);
  if (edge == Edge::acquire || edge == Edge::acquire_as_writer) engine_->acquire(task.id, object);
  if (edge == Edge::acquire_as_writer) engine_->acquire(task.id, readers);
  if (machine_ != nullptr) {
    // The kernel reads a futex's word. Other threads' stores stay where they are.
    if (sync.kind == EventKind::wait) {
      machine_->observe({.address = object, .size = 4, .task = task.id, .kind = EventKind::read},
                        no_event);
    }
    machine_->synchronise(task.id);
  } else if (sync.kind == EventKind::wait || sync.kind == EventKind::notify) {
    engine_->settle();  // C++20 says nothing of the kernel
  }
  if (checks_races_ && sync.touches_object) races_->observe(use_of(task, sync));
  if (edge == Edge::release) engine_->release(task.id, object);
  if (edge == Edge::release_as_reader) engine_->release(task.id, readers);
}

/// The library may have done anything, so its callers are ordered as if it had one lock. Once is
/// enough: nothing that we can see has happened since it began to run.
[[gnu::noinline]] void Monitor::synchronise_with_libraries(TaskId task) {
  ++library_calls_;
  reporter_->shared().tally().unseen_library.set(unseen_.close());
  engine_->acquire(task, address_of(&unseen_));
  engine_->release(task, address_of(&unseen_));
  engine_->settle();
}

void Monitor::fence(Task& task, Event&& asked) {
  CasTerms none;
  if (overrides_.any()) overrides_.apply(asked, none);
  const bool is_step = asked.order == __ATOMIC_SEQ_CST && is_weak_;
  finish(task, is_step ? dispatcher_.step(task, asked) : dispatcher_.note(task, asked), false);
}

void Monitor::fence_everywhere(const Task& task) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  catch_up(task.id);
  engine_->fence_everywhere();
}

void Monitor::acquire_from_all(const Task& task) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  catch_up(task.id);
  engine_->acquire_from_all(task.id);
}

void Monitor::settle() {
  const Uncontrolled harness;
  if (is_weak_) engine_->settle();
}

void Monitor::drain_all_buffers() {
  const Uncontrolled harness;
  if (machine_ != nullptr) machine_->settle();
}

void Monitor::enter_kernel(const Task& task) {
  const Uncontrolled harness;
  if (machine_ != nullptr) machine_->synchronise(task.id);
}

void Monitor::note_block(const Task& task, const Event& block) {
  if (block.kind == EventKind::allocate) {
    bulk_bytes_ += std::min(block.size, page_size());  // the rest may go untouched
    if (is_weak_) order(block);
    return heap_.note_allocation(block);
  }
  coverage_.note_free(task);
  note_place(Range{block.pc}.data());
  if (touches_ != nullptr) note_touch(block);
  if (tracer_ != nullptr) tracer_->note_access(task, block);
  announced_ = {};
  order(block);
  heap_.note_free(block);
}

void Monitor::note_unmapping(const Task& task, Event&& pages) {
  pages.task = task.id;
  coverage_.note_free(task);
  if (touches_ != nullptr) note_touch(pages);
  if (tracer_ != nullptr) tracer_->note_access(task, pages);
  announced_ = {};
  forget(range_of(pages));  // the kernel orders this before the next mapping of the pages
  heap_.note_free(pages);
}

void Monitor::report_unmapped(const Task& task, Event access) const {
  access.task = task.id;
  // A fault says less than the hook before it did, and the trace should show the access once.
  heap_.report_freed(FailureKind::use_after_free,
                     range_of(last_traced_).covers(range_of(access)) ? last_traced_ : access);
}

void Monitor::forget(Range memory) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  if (checks_races_) races_->forget(memory);
  engine_->forget(memory);
}

void Monitor::note_start(TaskId parent, TaskId child) {
  if (!uses_engine_) return;
  const Uncontrolled harness;
  if (!tracks_order_ && !unseen_.close().empty()) ++library_calls_;
  catch_up(parent);
  engine_->start_thread(parent, child);
  set_concurrent(true);
}

void Monitor::note_join(TaskId task, TaskId ended) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  catch_up(task);
  engine_->join_thread(task, ended);
  set_concurrent(engine_->is_concurrent());
  if (checks_races_ && !tracks_order_) races_->reset(dispatcher_.config().checks_heap);
}

}  // namespace hindsight
