#include "harness/controlled/runtime/monitor.hpp"

#include <algorithm>
#include <cstring>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

/// A bad address must fault here, where it is the structure's fault, and not in the memory model.
void touch(Range object) {
  const volatile char* const bytes = object.data();
  [[maybe_unused]] const char first = bytes[0];
  [[maybe_unused]] const char last = bytes[object.size - 1];
}

std::uint64_t leading_word(const void* bytes, std::size_t size) {
  std::uint64_t word = 0;
  if (bytes != nullptr) std::memcpy(&word, bytes, std::min(size, sizeof word));
  return word;
}

}  // namespace

void Monitor::attach(const WorkerJob& job, const Reporter& reporter, AccessTracer* tracer) {
  tracer_ = tracer;
  coverage_.attach(reporter.shared().coverage(), dispatcher_.queue());
  heap_.attach(reporter, job.detectors.use_after_free);
  const MemoryModelKind& model = memory_model_named(job.memory_model);
  overrides_.attach(job.stronger_orders, reporter.shared().coverage());
  unhooked_object_ = job.unhooked_object;
  is_weak_ = !model.always_reads_newest;
  adjusts_atomics_ = is_weak_ || overrides_.any();
  watches_accesses_ = tracer != nullptr || is_weak_ || needs_detectors(job.detectors);
  if (!is_weak_ && !needs_detectors(job.detectors)) return;
  // Libraries are guarded by making them fault, and a debugger would stop at each fault.
  order_ = std::make_unique<ThreadOrder>(reporter.shared(), !job.foreground);
  model_ = model.make({*order_, dispatcher_, reporter.shared(), needs_detectors(job.detectors)});
  detectors_ = make_detectors({job.detectors, reporter, *order_});
  if (tracer == nullptr && detectors_.empty()) filter_ = model_->words_of_interest();
}

void Monitor::look_for_hidden_ordering(const Reporter& reporter) {
  if (!is_weak_ || order_->unseen_code().hides_ordering()) return;
  std::string what;
  if (!unhooked_object_.empty()) {
    what = unhooked_object_ + ", which is not instrumented";
  } else if (const auto atomic = order_->unseen_code().find_unhooked_atomic()) {
    what = "a fence or an atomic instruction in assembly" +
           at_place(reporter.stacks().frames_at(*atomic + 1));
  } else {
    return;
  }
  reporter.shared().tally().hidden_ordering.set(what);
  order_->unseen_code().note_hidden_ordering();
  model_->settle();
}

void Monitor::start_round(Range used) {
  heap_.start_round(used);
  if (order_ == nullptr) return;
  order_->start_round();
  model_->reset();
  for (const ActiveDetector& active : detectors_) active.detector->reset();
}

void Monitor::count_tested(Tally& tally, bool counts) {
  for (const ActiveDetector& active : detectors_) {
    const std::uint64_t tested = active.detector->take_tested();
    if (counts) tally.tested.at(active.index).add(tested);
  }
  if (counts && dispatcher_.suspension().was_survived())
    tally.tested[detector_index("lock-free")].add(1);
}

[[gnu::noinline]] void Monitor::watched_plain_access(Task& task, EventKind kind,
                                                     const void* address, std::size_t size,
                                                     const void* pc) {
  const MemoryAccess access(kind, address, size, pc);
  if (!task.stack.holds(address))
    return complete_access(task, dispatcher_.plain_access(task, kind, access.site()), access);
  coverage_.note_place(task, pc);
  if (order_ != nullptr) observe_access(task.id, access);  // another thread may have its address
}

[[gnu::noinline]] void Monitor::trace_access(const Task& task, MemoryAccess access,
                                             const Event& event) {
  last_traced_ = access;
  tracer_->note_access(task, access, event);
}

bool Monitor::adjust(const Task& task, Event& event, MemoryAccess& access,
                     AtomicOperands operands) {
  if (overrides_.any()) overrides_.apply(access, operands);
  if (!is_weak_ || !(order_->is_concurrent() || operands.is_weak_cas)) return false;
  touch(access.range);
  const Uncontrolled harness;
  if (order_->is_concurrent()) order_->catch_up(task.id);
  const std::size_t size = access.range.size;
  const std::uint64_t expected = leading_word(operands.expected, size);  // before it is replaced
  if (!model_->divert(task.id, access, operands)) return false;

  const bool stores = access.kind == EventKind::store;
  event.size = size <= 8 ? size & 0xFU : 0;
  event.before = leading_word(stores ? access.range.data() : operands.found, size);
  event.after = stores ? leading_word(operands.stored, size) : event.before;
  if (access.kind == EventKind::cas) {
    event.after = expected;
    event.failed = access.failed = true;
    access.order = access.failure_order;
  }
  return true;
}

void Monitor::observe_access(TaskId task, const MemoryAccess& access) {
  const Uncontrolled harness;
  const bool concurrent = order_->is_concurrent();
  const bool updates = access.kind == EventKind::update || access.kind == EventKind::cas;
  if (concurrent) order_->catch_up(task);
  if (concurrent && (updates || access.kind == EventKind::load)) model_->load(task, access);
  if (concurrent && is_weak_ && !access.is_atomic()) model_->other_access(task, access);
  for (const ActiveDetector& active : detectors_) active.detector->on_access(task, access);
  if (concurrent && updates && !access.failed) model_->update(task, access);
  if (concurrent && access.kind == EventKind::store) model_->store(task, access);
}

void Monitor::observe_boundary(TaskId task, EventKind kind) {
  if (!order_->is_concurrent()) return;
  const Uncontrolled harness;
  order_->catch_up(task);
  kind == EventKind::call ? model_->note_call(task) : model_->note_return(task);
}

void Monitor::acquire(TaskId task, const volatile void* object) {
  if (!detectors_.empty()) order_->acquire(task, object);
  if (is_weak_) model_->acquire(task, object);
}

void Monitor::release(TaskId task, const volatile void* object) {
  if (!detectors_.empty()) order_->release(task, object);
  if (is_weak_) model_->release(task, object);
}

void Monitor::observe_sync(TaskId task, const Sync& sync, Edge edge) {
  const Uncontrolled harness;
  const volatile void* const object = sync.site.object;
  const volatile void* const readers = static_cast<const volatile char*>(object) + 1;
  if (order_->is_concurrent()) {
    order_->catch_up(task);
  } else {
    edge = Edge::none;
  }
  if (edge == Edge::acquire || edge == Edge::acquire_as_writer) acquire(task, object);
  if (edge == Edge::acquire_as_writer) acquire(task, readers);
  // These enter the kernel, which reads the newest value and has full barriers of its own.
  if (is_weak_ && (sync.kind == EventKind::wait || sync.kind == EventKind::notify))
    model_->settle();
  if (sync.touches_object) {
    for (const ActiveDetector& active : detectors_) active.detector->on_sync(task, use_of(sync));
  }
  if (edge == Edge::release) release(task, object);
  if (edge == Edge::release_as_reader) release(task, readers);
}

/// Code without hooks orders its accesses in ways that we cannot see, so only a freed block counts.
void Monitor::library_access(const Task& task, const MemoryAccess& access) {
  bulk_bytes_ += access.range.size;
  coverage_.note_place(task, access.pc);
  if (tracer_ != nullptr) trace_access(task, access, dispatcher_.log().scratch());
  heap_.check(task.id, access);
  if (order_ != nullptr && order_->unseen_code().is_instrumented(access.pc))
    observe_access(task.id, access);
}

void Monitor::fence(Task& task, unsigned order, const void* pc) {
  if (overrides_.any()) order = overrides_.order_of_fence(pc, order);
  const bool is_step = order == __ATOMIC_SEQ_CST && dispatcher_.style().weak_memory;
  Event& event = is_step ? dispatcher_.step(task, EventKind::fence, {pc})
                         : dispatcher_.note(task, EventKind::fence, {pc});
  event.order = order & 0x7U;
  coverage_.note_place(task, pc);
  if (order != __ATOMIC_SEQ_CST) coverage_.note_weak_order(pc);
  if (!tracks_order()) return;
  const Uncontrolled harness;
  order_->catch_up(task.id);
  model_->fence(task.id, order);
}

void Monitor::fence_everywhere(const Task& task) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  order_->catch_up(task.id);
  order_->relation().fence_everywhere(task.id);
  model_->settle();
}

void Monitor::acquire_from_all(const Task& task) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  order_->catch_up(task.id);
  order_->relation().acquire_from_all(task.id);
  model_->settle();
}

void Monitor::settle() {
  if (!is_weak_) return;
  const Uncontrolled harness;
  model_->settle();
}

void Monitor::note_allocation(const Task& task, const MemoryAccess& block) {
  const bool frees = block.kind == EventKind::free;
  bulk_bytes_ += frees ? 0 : std::min(block.range.size, page_size());  // the rest may go untouched
  if (frees) coverage_.note_free(task);
  if (frees && tracer_ != nullptr) trace_access(task, block, dispatcher_.log().scratch());
  if (order_ != nullptr) {
    const Uncontrolled harness;
    if (frees && tracks_order()) order_->catch_up(task.id);
    for (const ActiveDetector& active : detectors_) active.detector->on_allocation(task.id, block);
    if (frees && tracks_order()) order_->relation().forget(block.range);
    if (is_weak_ && tracks_order()) model_->other_access(task.id, block);
  }
  frees ? heap_.note_free(task.id, block) : heap_.note_allocation(task.id, block);
}

void Monitor::note_unmapping(const Task& task, const MemoryAccess& pages) {
  coverage_.note_free(task);
  if (tracer_ != nullptr) trace_access(task, pages, dispatcher_.log().scratch());
  // The kernel orders this before the next mapping of the pages, which may be by any thread.
  if (tracks_order()) forget(pages.range);
  heap_.note_free(task.id, pages);
}

void Monitor::forget(Range memory) {
  const Uncontrolled harness;
  for (const ActiveDetector& active : detectors_) active.detector->forget(memory);
  order_->relation().forget(memory);
  model_->other_access(dispatcher_.running().id,
                       {EventKind::write, memory.data(), memory.size, nullptr});
}

void Monitor::note_start(TaskId parent, TaskId child) {
  if (order_ == nullptr) return;
  const Uncontrolled harness;
  order_->start_thread(parent, child);
  model_->start_thread(parent, child);
}

void Monitor::note_join(TaskId task, TaskId ended) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  order_->join_thread(task, ended);
  if (order_->is_concurrent()) return model_->join_thread(task, ended);
  model_->reset();
  for (const ActiveDetector& active : detectors_) active.detector->reset();
}

}  // namespace hindsight
