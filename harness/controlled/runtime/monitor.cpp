#include "harness/controlled/runtime/monitor.hpp"

#include "harness/worker/base/control.hpp"

namespace hindsight {

void Monitor::attach(const WorkerJob& job, const Reporter& reporter, AccessTracer* tracer) {
  tracer_ = tracer;
  coverage_.attach(reporter.shared().coverage(), dispatcher_.queue());
  freed_.attach(reporter, job.detectors.use_after_free);
  const MemoryModelKind& model = memory_model_named(job.memory_model);
  if (model.always_reads_newest && !needs_detectors(job.detectors)) return;
  // Libraries are guarded by making them fault, and a debugger would stop at each fault.
  order_ = std::make_unique<ThreadOrder>(reporter.shared(), !job.foreground);
  model_ = model.make(*order_);
  detectors_ = make_detectors({job.detectors, reporter, *order_});
}

void Monitor::start_round(Range used) {
  freed_.start_round(used);
  reset_order();
}

void Monitor::rewind(Range allocated_since) {
  freed_.rewind(allocated_since);
  reset_order();
}

void Monitor::reset_order() {
  if (order_ == nullptr) return;
  order_->start_round();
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

[[gnu::noinline]] void Monitor::trace_access(const Task& task, MemoryAccess access,
                                             const Event& event) {
  tracer_->note_access(task, access, event);
}

void Monitor::observe_access(TaskId task, const MemoryAccess& access, void* value) {
  const Uncontrolled harness;
  const bool concurrent = order_->is_concurrent();
  const bool updates = access.kind == EventKind::update || access.kind == EventKind::cas;
  if (concurrent) order_->catch_up(task);
  if (concurrent && (updates || access.kind == EventKind::load)) model_->load(task, access, value);
  for (const ActiveDetector& active : detectors_) active.detector->on_access(task, access);
  if (concurrent && updates && !access.failed) model_->update(task, access);
  if (concurrent && access.kind == EventKind::store) model_->store(task, access);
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
  if (edge == Edge::acquire || edge == Edge::acquire_as_writer) order_->acquire(task, object);
  if (edge == Edge::acquire_as_writer) order_->acquire(task, readers);
  if (sync.touches_object) {
    for (const ActiveDetector& active : detectors_) active.detector->on_sync(task, use_of(sync));
  }
  if (edge == Edge::release) order_->release(task, object);
  if (edge == Edge::release_as_reader) order_->release(task, readers);
}

/// Code without hooks orders its accesses in ways that we cannot see, so only a freed block counts.
void Monitor::library_access(const Task& task, const MemoryAccess& access) {
  coverage_.note_place(task, access.pc);
  if (tracer_ != nullptr) trace_access(task, access, dispatcher_.log().scratch());
  freed_.check(task.id, access);
  if (order_ != nullptr && order_->unseen_code().is_instrumented(access.pc))
    observe_access(task.id, access);
}

void Monitor::fence(Task& task, unsigned order, const void* pc) {
  coverage_.note_place(task, pc);
  dispatcher_.note(task, EventKind::fence, {pc}).order = order & 0x7U;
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
}

void Monitor::note_allocation(const Task& task, const MemoryAccess& block) {
  const bool frees = block.kind == EventKind::free;
  if (frees) coverage_.note_free(task);
  if (frees && tracer_ != nullptr) trace_access(task, block, dispatcher_.log().scratch());
  if (order_ != nullptr) {
    const Uncontrolled harness;
    if (frees && tracks_order()) order_->catch_up(task.id);
    for (const ActiveDetector& active : detectors_) active.detector->on_allocation(task.id, block);
    if (frees && tracks_order()) order_->relation().forget(block.range);
  }
  frees ? freed_.note_free(task.id, block) : freed_.note_allocation(task.id, block);
}

void Monitor::forget(Range memory) {
  const Uncontrolled harness;
  for (const ActiveDetector& active : detectors_) active.detector->forget(memory);
  order_->relation().forget(memory);
}

void Monitor::note_start(TaskId parent, TaskId child) {
  if (order_ == nullptr) return;
  const Uncontrolled harness;
  order_->start_thread(parent, child);
}

void Monitor::note_join(TaskId task, TaskId ended) {
  if (!tracks_order()) return;
  const Uncontrolled harness;
  order_->join_thread(task, ended);
  if (order_->is_concurrent()) return;
  for (const ActiveDetector& active : detectors_) active.detector->reset();
}

}  // namespace hindsight
