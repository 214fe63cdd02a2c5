// What the hooks call. It takes each event past the dispatcher, coverage, the trace, the detectors
// and the engine, so that no hook can forget one of these.
#pragma once

#include <memory>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/detectors/heap_checker.hpp"
#include "harness/controlled/detectors/race_detector.hpp"
#include "harness/controlled/memory_model/load_addresses.hpp"
#include "harness/controlled/memory_model/unseen_code.hpp"
#include "harness/controlled/runtime/access_tracer.hpp"
#include "harness/controlled/runtime/coverage_recorder.hpp"
#include "harness/controlled/runtime/order_overrides.hpp"
#include "harness/controlled/scheduler/threads.hpp"
#include "harness/controlled/search/place_log.hpp"
#include "harness/controlled/search/touch_log.hpp"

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

/// Each member is called by the running task, under control, unless it says otherwise.
class Monitor final : public Threads::Observer {
 public:
  explicit Monitor(Dispatcher& dispatcher) : dispatcher_(dispatcher) {}

  // These six are called uncontrolled.

  /// Before the plug-in loads. Without a `tracer`, ordinary accesses get no values.
  void attach(const Control& control, const Reporter& reporter, AccessTracer* tracer);
  /// Once it has.
  void note_loaded() { loads_.attach(*control_, reporter_->shared().coverage()); }
  /// Without `may_guard`, a library that has no hooks runs unnoticed.
  void note_library(const dl_phdr_info& library, bool may_guard);
  /// `used` is the part of the heap that the last round used, after the checkpoint if this round
  /// starts at one.
  void start_round(const RoundConfig& config, Range used);
  /// The round goes on under another config. It must not have needed the engine so far.
  void configure(const RoundConfig& config);
  /// Adds what the round has tested to the tally, if it `counts`.
  void count_tested(Tally& tally, bool counts);

  /// Whether coverage sees every ordinary access of the coming rounds. It sees all others anyway.
  void set_covers_accesses(bool covers) { covers_accesses_ = covers; }
  // Each of these may be null. Call them while one task runs.
  void set_place_log(PlaceLog* places);
  void set_touch_log(TouchLog* touches);
  /// Each hook that accesses memory calls it first.
  [[gnu::always_inline]] void note_place(const void* pc) { note_place(place_at(address_of(pc))); }
  [[gnu::always_inline]] void note_place(Place place) {
    if (places_ != nullptr) [[unlikely]]
      places_->note(place);
  }

  /// An ordinary read or write. It is a step only in some rounds, and never on the task's own
  /// stack.
  [[gnu::always_inline]] void plain_access(Task& task, EventKind kind, const void* address,
                                           std::size_t size, const void* pc) {
    // The hottest path of all. Most accesses need only be counted, so it makes no event and no
    // call.
    const Range range = range_of(address, size);
    if (!is_dull(task, pc) || heap_.is_suspect(range.start, range.size)) [[unlikely]]
      return heeded_access(task, kind, range, pc);
    if (!task.stack.holds(address) && !dispatcher_.only_counts(task, kind))
      dull_step(task, kind, range, pc);
  }

  /// An instruction that the compiler's hooks may not have announced. It is no step.
  void unannounced_access(const Task& task, Event&& access);
  /// The write that comes next is to be passed over.
  void announce_write(Range range) { announced_[0] = {range.start, range.size, true}; }
  /// An access in a function that opts out of hooks. It may order threads, and no detector sees it.
  void unchecked_access(const Task& task, Event&& access);
  /// The read of a copy. It is made only after the hook of the write, and so cannot be stale.
  void copy_source(Task& task, Range range, const void* pc);
  /// One that a function of the C library makes, which code without hooks calls too.
  void library_access(const Task& task, Event&& access);
  /// A load or a store that its task makes once this has returned.
  void volatile_access(Task& task, Event&& access);

  /// Whether an atomic operation is of interest to none but the dispatcher, as most are.
  [[gnu::always_inline, nodiscard]] bool is_routine(const Task& task, const void* pc,
                                                    Range range) const {
    return (heeds_atomics_ == Attention::none || (heeds_atomics_ == Attention::new_places &&
                                                  places_->has_noted(place_at(address_of(pc))))) &&
           coverage_.has_nothing_to_add(task, address_of(pc)) &&
           !heap_.is_suspect(range.start, range.size);
  }

  /// Whether the strategy has a say in what an atomic operation does, or its order may be changed.
  [[nodiscard]] bool adjusts_atomics() const { return adjusts_atomics_; }

  /// An ordinary access that an atomic operation makes to an operand that it takes by address.
  [[gnu::always_inline]] void operand_access(const Task& task, EventKind kind, Range range,
                                             const void* pc) {
    if (is_watching_ || !task.stack.holds(range.data()))
      observe(task, event_at(kind, pc, range.data(), range.size));
  }

  /// An atomic operation is `begin`, the caller's work on real memory, and `finish`. Returns the
  /// event in which to put the outcome. If that has a spurious failure, the work must fail.
  [[gnu::always_inline]] Event& begin(Task& task, Event& asked, CasTerms& cas) {
    Event& event = dispatcher_.step(task, asked);
    if (adjusts_atomics_) [[unlikely]]
      adjust(task, event, cas);
    return event;
  }
  [[gnu::always_inline]] void finish(Task& task, Event& event, bool changed_memory) {
    if (changed_memory) dispatcher_.wrote(task);
    dispatch(task, event);
  }

  /// An event that is no step, such as an access that a hook makes for its caller.
  void observe(const Task& task, Event&& event) {
    event.task = task.id;
    event.is_local = event.is_ordinary() && task.stack.holds(range_of(event).data());
    dispatch(task, event);
  }

  /// Only a seq_cst fence under weak memory is a step. A switch before any other changes nothing.
  void fence(Task& task, Event&& asked);
  /// As membarrier: a full fence in every thread, each where it stands.
  void fence_everywhere(const Task& task);
  /// All that any thread has done so far happens before what the task does next.
  void acquire_from_all(const Task& task);
  /// Under weak memory, every thread will see every store so far.
  void settle();
  /// Likewise on a machine only. That is for a store with no hook, and for time that has passed,
  /// since a real store buffer drains within microseconds.
  void drain_all_buffers();
  /// On a machine, a barrier of the task's own.
  void enter_kernel(const Task& task);
  void note_compiler_barrier(const Task& task) {
    if (machine_ != nullptr) machine_->note_compiler_barrier(task.id);
  }
  /// A call or a return that the history records, as `kind` says.
  void note_boundary(const Task& task, EventKind kind) {
    if (touches_ != nullptr && kind == EventKind::call) touches_->note_call();
    if (!is_weak_) return;
    announced_ = {};
    order({.task = task.id, .kind = kind});
  }

  /// A step that never waits. `attempt` changes the object, and returns whether it succeeded.
  template <class Attempt>
  bool synchronise(Task& task, const Sync& sync, Attempt attempt) {
    Event asked = event_at(sync.kind, sync.site);
    Event& event = dispatcher_.step(task, asked);
    check_not_freed(task, sync);
    const bool succeeded = attempt();
    event.failed = !succeeded && sync.kind == EventKind::try_lock;
    complete_sync(task, sync, succeeded);
    return succeeded;
  }

  /// A step that waits first. `take` changes the object, unless the wait timed out.
  template <class Take>
  bool await(Task& task, const Wait& wait, const Sync& sync, Take take) {
    if (tracer_ != nullptr) tracer_->note_sync(use_of(task, sync));
    check_not_freed(task, sync);  // or it might wait for ever
    const bool succeeded = dispatcher_.await(task, wait, sync.kind, sync.site.pc);
    check_not_freed(task, sync);
    succeeded ? static_cast<void>(take()) : drain_all_buffers();
    complete_sync(task, sync, succeeded);
    return succeeded;
  }

  /// A use that is no step. Call it once the object has changed.
  void unscheduled_sync(const Task& task, const Sync& sync) {
    check_not_freed(task, sync);
    complete_sync(task, sync, true);
  }

  /// A block of the round's heap was allocated or freed, as its kind says.
  void note_block(const Task& task, const Event& block);
  void note_unmapping(const Task& task, Event&& pages);
  [[noreturn]] void report_unmapped(const Task& task, Event access) const;
  /// The memory goes back to the system, which may give it to any thread unseen.
  void forget(Range memory);

  /// For the handler of a fault at `address`. True if the fault was of our making.
  bool mend_fault(const void* address) { return unseen_.let_run(address); }
  /// Call it uncontrolled, before another task runs.
  void note_switch(const Task& from) {
    if (!is_watching_) return;
    announced_ = {};
    if (machine_ != nullptr) machine_->restore_newest();
    catch_up(from.id);
  }

  CoverageRecorder& coverage() { return coverage_; }
  HeapChecker& heap() { return heap_; }
  LoadAddresses& loads() { return loads_; }
  /// How often a library without hooks has been stopped and let run again, which is slow.
  [[nodiscard]] std::uint64_t library_calls() const { return library_calls_; }

  /// How many bytes have been allocated, or passed to functions of the C library.
  [[nodiscard]] std::uint64_t bulk_bytes() const { return bulk_bytes_; }

  /// Whether the round needs the engine, and has several threads.
  [[nodiscard]] bool tracks_order() const { return tracks_order_; }

  void note_start(TaskId parent, TaskId child) override;
  void note_join(TaskId task, TaskId ended) override;

 private:
  /// Which accesses may need more than the dispatcher and a look at the heap.
  enum class Attention : std::uint8_t { none, new_places, uncovered, all };

  [[gnu::always_inline, nodiscard]] bool is_dull(const Task& task, const void* pc) const {
    if (attention_ == Attention::none) [[likely]]
      return true;
    if (attention_ == Attention::new_places) return places_->has_noted(place_at(address_of(pc)));
    return attention_ == Attention::uncovered && coverage_.has_nothing_to_add(task, address_of(pc));
  }

  /// Where each access goes once it is its task's turn.
  [[gnu::always_inline]] void dispatch(const Task& task, Event& event) {
    coverage_.note_place(task, event.pc);
    if (tracer_ != nullptr) [[unlikely]]
      tracer_->note_access(task, event);
    heap_.check(event);
    if (is_watching_) [[unlikely]]
      watch(event);
  }
  void watch(Event& event);
  void note_touch(const Event& event);
  /// Whether an instruction's access is of shared memory, and no hook has announced it.
  [[nodiscard]] bool is_new(const Task& task, const Event& access) const;
  void set_concurrent(bool is_concurrent);
  /// Derives the flags that the hooks test.
  void update_attention();
  void order(const Event& event);
  /// For Event::newer_store.
  [[nodiscard]] std::uint32_t index_of(const Event& event) const;

  /// Whether an ordinary access matters to the tracer, the race detector or the engine.
  [[gnu::always_inline, nodiscard]] bool is_of_interest(const Task& task, EventKind kind,
                                                        Range range, const void* pc) const {
    if (!is_watching_) [[likely]]
      return false;
    if (watches_every_read_ || range.size > word_size || words_of_interest_->may_overlap(range))
      return true;
    if (machine_ == nullptr) return kind == EventKind::write;
    return kind == EventKind::write ? !task.stack.holds(range.data())
                                    : !loads_.knows(address_of(pc), range.start);
  }
  /// If so, it has been counted.
  [[gnu::always_inline]] bool needs_only_counting(Task& task, EventKind kind, Range range) {
    return !heap_.is_suspect(range.start, range.size) &&
           (task.stack.holds(range.data()) || dispatcher_.only_counts(task, kind));
  }
  /// Likewise, unless coverage wants it.
  [[gnu::always_inline]] bool needs_only_counting(Task& task, EventKind kind, Range range,
                                                  const void* pc) {
    return (!covers_accesses_ || coverage_.has_nothing_to_add(task, address_of(pc))) &&
           needs_only_counting(task, kind, range);
  }
  void dull_step(Task& task, EventKind kind, Range range, const void* pc);
  void heeded_access(Task& task, EventKind kind, Range range, const void* pc);
  void plain_event(Task& task, EventKind kind, Range range, const void* pc);
  /// Applies any stronger orders, and lets the strategy choose a weakness.
  void adjust(Task& task, Event& event, CasTerms& cas);
  void apply_overrides(Event& event, CasTerms& cas);
  /// Returns the event of an ordinary access, which is logged if a machine gives it a choice.
  Event& adjust_ordinary(Task& task, Event& event);
  /// False if the access takes the newest store.
  bool choose_store(Event& event, Offer offer);

  [[gnu::always_inline]] void check_not_freed(const Task& task, const Sync& sync) const {
    if (sync.touches_object && heap_.is_suspect(address_of(sync.site.object), 1))
      heap_.examine(use_of(task, sync));
  }
  [[gnu::always_inline]] void complete_sync(const Task& task, const Sync& sync, bool succeeded) {
    note_place(sync.site.pc);
    coverage_.note_place(task, address_of(sync.site.pc));
    if (touches_ != nullptr) note_touch(use_of(task, sync));
    if (tracks_order()) order_sync(task, sync, succeeded ? sync.edge : Edge::none);
    dispatcher_.queue().changed(sync.site.object);
  }
  static Event use_of(const Task& task, const Sync& sync);
  void order_sync(const Task& task, const Sync& sync, Edge edge);
  /// Takes account of any library without hooks that the task has called. Call it before each use
  /// of the engine.
  void catch_up(TaskId task) {
    if (tracks_order() && unseen_.is_open()) synchronise_with_libraries(task);
  }
  void synchronise_with_libraries(TaskId task);

  Dispatcher& dispatcher_;
  const Control* control_ = nullptr;
  const Reporter* reporter_ = nullptr;
  AccessTracer* tracer_ = nullptr;
  PlaceLog* places_ = nullptr;
  TouchLog* touches_ = nullptr;

  // From the round's configuration.
  bool checks_races_ = false;
  bool is_weak_ = false;
  bool uses_engine_ = false;
  bool watches_every_read_ = false;
  bool adjusts_atomics_ = false;
  // From that and the number of threads.
  bool tracks_order_ = false;
  bool is_watching_ = false;  // there is a tracer or a log of touches, or it tracks the order
  bool covers_accesses_ = true;
  Attention attention_ = Attention::all;  // to ordinary accesses
  Attention heeds_atomics_ = Attention::all;
  Machine* machine_ = nullptr;
  const WordFilter* words_of_interest_ = nullptr;

  /// The accesses that have just been watched, whose instructions may be yet to come. A copy
  /// announces two before it makes either, and Clang repeats an atomic load after its hook.
  std::array<Footprint, 2> announced_;
  Event last_traced_;
  std::array<std::uint64_t, weakness_count> weaknesses_{};  // of the round
  std::uint64_t bulk_bytes_ = 0;
  std::uint64_t library_calls_ = 0;
  CoverageRecorder coverage_;
  HeapChecker heap_;
  UnseenCode unseen_;
  OrderOverrides overrides_;
  // Large, so the first round that needs each makes it.
  std::unique_ptr<Engine> engine_;
  std::unique_ptr<RaceDetector> races_;
  LoadAddresses loads_;
};

}  // namespace hindsight
