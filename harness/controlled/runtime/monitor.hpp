// What the hooks call. One call lets other tasks run, updates the order of threads and tells every
// detector, so that no hook can forget one of these.
#pragma once

#include <memory>
#include <vector>

#include "harness/controlled/detectors/detector_set.hpp"
#include "harness/controlled/detectors/heap_checker.hpp"
#include "harness/controlled/memory_model/memory_model.hpp"
#include "harness/controlled/runtime/access_tracer.hpp"
#include "harness/controlled/runtime/coverage_recorder.hpp"
#include "harness/controlled/runtime/order_overrides.hpp"
#include "harness/controlled/scheduler/threads.hpp"

namespace hindsight {

/// How a use of a lock or the like orders threads, if it succeeds.
enum class Edge : std::uint8_t {
  none,
  acquire,
  release,
  /// For a reader-writer lock. Only a writer acquires what a reader releases.
  acquire_as_writer,
  release_as_reader,
};

/// A use of a lock, a semaphore, a condition variable, a futex or the like.
struct Sync {
  EventKind kind{};
  Site site;
  Edge edge = Edge::none;
  bool touches_object = true;  ///< If not, the object may have been freed.
};

/// Each member is called by the running task, under control.
class Monitor final : public Threads::Observer {
 public:
  explicit Monitor(Dispatcher& dispatcher) : dispatcher_(dispatcher) {}
  /// Call it before the plug-in loads. Without a `tracer`, events get no values.
  void attach(const WorkerJob& job, const Reporter& reporter, AccessTracer* tracer);

  /// `used` is the part of the heap that the last round used, after the checkpoint if this round
  /// starts at one.
  void start_round(Range used);
  [[nodiscard]] bool can_rewind() const { return heap_.can_rewind(); }
  /// Adds what the detectors have tested since the last call to the tally, if the round `counts`.
  void count_tested(Tally& tally, bool counts);

  /// An ordinary read or write. It is a step only in some rounds, and never on the task's own
  /// stack.
  [[gnu::always_inline]] void plain_access(Task& task, EventKind kind, const void* address,
                                           std::size_t size, const void* pc) {
    const bool is_filtered = kind == EventKind::read && size <= word_size && filter_ != nullptr;
    if (watches_accesses_ && !is_filtered) [[unlikely]]
      return watched_plain_access(task, kind, address, size, pc);
    // The hottest path of all. It has the access in registers, and builds none in memory.
    const bool is_on_stack = task.stack.holds(address);
    if (!is_on_stack) dispatcher_.plain_access(task, kind, {pc, address});
    if (!is_on_stack && kind == EventKind::write) dispatcher_.wrote(task);
    coverage_.note_place(task, pc);
    if (heap_.is_suspect(address, size)) [[unlikely]]
      heap_.examine(task.id, {kind, address, size, pc});
    if (is_filtered && filter_->may_overlap({address_of(address), size})) [[unlikely]]
      observe_access(task.id, {kind, address, size, pc});
  }

  /// C code uses volatile where C++ would use an atomic, so it is always a step.
  void volatile_access(Task& task, MemoryAccess access) {
    access.is_volatile = true;
    complete_access(task, dispatcher_.step(task, access.kind, access.site()), access);
  }

  /// An access that is no step, which a hook makes for its caller.
  [[gnu::always_inline]] void unscheduled_access(const Task& task, const MemoryAccess& access) {
    coverage_.note_place(task, access.pc);
    heap_.check(task.id, access);
    if (order_ != nullptr) observe_access(task.id, access);
  }

  /// The same for a function of the C library, which code without hooks calls too.
  void library_access(const Task& task, const MemoryAccess& access);

  /// An atomic operation. `operate(event, access)` does it on real memory, fills in its outcome,
  /// and returns whether it changed the object. False if the memory model did it instead.
  template <class Operate>
  [[gnu::always_inline]] bool atomic(Task& task, MemoryAccess access,
                                     const AtomicOperands& operands, Operate operate) {
    Event& event = dispatcher_.step(task, access.kind, access.site());
    const bool diverted = adjusts_atomics_ && adjust(task, event, access, operands);
    event.order = access.order & 0x7U;
    if (!diverted && operate(event, access)) dispatcher_.wrote(task);
    if (tracer_ != nullptr) [[unlikely]]
      trace_access(task, access, event);
    if (access.order != __ATOMIC_SEQ_CST) coverage_.note_weak_order(access.pc);
    unscheduled_access(task, access);
    return !diverted;
  }

  /// An atomic instruction in assembly, whose operand is not known.
  void assembly_step(Task& task, const void* pc) {
    dispatcher_.step(task, EventKind::update, {pc});
    dispatcher_.wrote(task);
  }

  /// Only a seq_cst fence under weak memory is a step. A switch before any other changes nothing.
  void fence(Task& task, unsigned order, const void* pc);
  /// As membarrier: a full fence in every thread, each where it stands.
  void fence_everywhere(const Task& task);
  /// All that any thread has done so far happens before what the task does next.
  void acquire_from_all(const Task& task);
  /// Under weak memory, every thread will see every store so far.
  void settle();
  /// A call or a return that the history records, as `kind` says.
  void note_boundary(const Task& task, EventKind kind) {
    if (is_weak_) observe_boundary(task.id, kind);
  }

  /// A step that never waits. `attempt` changes the object, and returns whether it succeeded.
  template <class Attempt>
  bool synchronise(Task& task, const Sync& sync, Attempt attempt) {
    Event& event = dispatcher_.step(task, sync.kind, sync.site);
    check_not_freed(task, sync);
    const bool succeeded = attempt();
    event.failed = !succeeded && sync.kind == EventKind::try_lock;
    complete_sync(task, sync, succeeded);
    return succeeded;
  }

  /// A step that waits first. `take` changes the object, unless the wait timed out.
  template <class Take>
  bool await(Task& task, const Wait& wait, const Sync& sync, Take take) {
    if (tracer_ != nullptr) tracer_->note_sync(sync.site);
    check_not_freed(task, sync);  // or it might wait for ever
    const bool succeeded = dispatcher_.await(task, wait, sync.kind, sync.site.pc);
    check_not_freed(task, sync);
    if (succeeded) take();
    complete_sync(task, sync, succeeded);
    return succeeded;
  }

  /// A use that is no step. Call it once the object has changed.
  void unscheduled_sync(const Task& task, const Sync& sync) {
    check_not_freed(task, sync);
    complete_sync(task, sync, true);
  }

  /// A block of the round's heap, as its kind says.
  void note_allocation(const Task& task, const MemoryAccess& block);
  [[noreturn]] void report_double_free(const Task& task, const MemoryAccess& block) const {
    heap_.report_freed(FailureKind::double_free, task.id, block);
  }
  /// A block that is allocated while a library loads, and so is there in every round.
  void note_persistent_block(const Task& task, const MemoryAccess& block) {
    heap_.note_allocation(task.id, block);
  }
  void note_unmapping(const Task& task, const MemoryAccess& pages);
  [[noreturn]] void report_unmapped(const Task& task, const MemoryAccess& access) const {
    // A fault says less than the hook before it did, and the trace should show the access once.
    const bool was_traced =
        last_traced_.range.holds(access.range.data()) && last_traced_.kind != EventKind::free;
    heap_.report_freed(FailureKind::use_after_free, task.id, was_traced ? last_traced_ : access);
  }
  /// The memory goes back to the C library.
  void forget(Range memory);

  /// Call it uncontrolled, once `order` has been told of new libraries.
  void look_for_hidden_ordering(const Reporter& reporter);

  CoverageRecorder& coverage() { return coverage_; }

  /// How many bytes have been allocated, or passed to functions of the C library.
  [[nodiscard]] std::uint64_t bulk_bytes() const { return bulk_bytes_; }

  /// Null unless the memory model or a detector needs it.
  [[nodiscard]] ThreadOrder* order() const { return order_.get(); }
  [[nodiscard]] bool tracks_order() const { return order_ != nullptr && order_->is_concurrent(); }

  void note_start(TaskId parent, TaskId child) override;
  void note_join(TaskId task, TaskId ended) override;

 private:
  [[gnu::always_inline]] void complete_access(Task& task, Event& event,
                                              const MemoryAccess& access) {
    if (access.kind == EventKind::write) dispatcher_.wrote(task);
    if (tracer_ != nullptr) [[unlikely]]
      trace_access(task, access, event);
    unscheduled_access(task, access);
    if (tracer_ != nullptr && access.range.size <= sizeof event.after)
      dispatcher_.log().capture_value(event, access.range.size);
  }

  void check_not_freed(const Task& task, const Sync& sync) const {
    if (sync.touches_object) heap_.check(task.id, use_of(sync));
  }
  void complete_sync(const Task& task, const Sync& sync, bool succeeded) {
    coverage_.note_place(task, sync.site.pc);
    if (order_ != nullptr) observe_sync(task.id, sync, succeeded ? sync.edge : Edge::none);
    dispatcher_.queue().changed(sync.site.object);
  }
  /// It is the waiting that reads the object, and not the waking.
  static MemoryAccess use_of(const Sync& sync) {
    return {sync.kind == EventKind::wake ? EventKind::wait : sync.kind, sync.site.object, 1,
            sync.site.pc};
  }

  void watched_plain_access(Task& task, EventKind kind, const void* address, std::size_t size,
                            const void* pc);
  /// By value, so that the hooks need not keep `access` in memory.
  void trace_access(const Task& task, MemoryAccess access, const Event& event);
  void observe_access(TaskId task, const MemoryAccess& access);
  void observe_boundary(TaskId task, EventKind kind);
  /// Applies any stronger orders, and returns whether the memory model has done the operation.
  bool adjust(const Task& task, Event& event, MemoryAccess& access, AtomicOperands operands);
  void acquire(TaskId task, const volatile void* object);
  void release(TaskId task, const volatile void* object);
  void observe_sync(TaskId task, const Sync& sync, Edge edge);

  Dispatcher& dispatcher_;
  AccessTracer* tracer_ = nullptr;
  MemoryAccess last_traced_{{}, nullptr, 0, nullptr};
  bool watches_accesses_ = false;       // for a tracer, a detector or the memory model
  const WordFilter* filter_ = nullptr;  // the model's, if nothing else watches
  bool is_weak_ = false;                // the model does not always read the newest store
  bool adjusts_atomics_ = false;        // it is weak, or there are overrides
  std::uint64_t bulk_bytes_ = 0;
  CoverageRecorder coverage_;
  HeapChecker heap_;
  // All three are empty in a default run, so one test skips them.
  std::unique_ptr<ThreadOrder> order_;
  std::unique_ptr<MemoryModel> model_;
  std::vector<ActiveDetector> detectors_;
  OrderOverrides overrides_;
  std::string unhooked_object_;
};

}  // namespace hindsight
