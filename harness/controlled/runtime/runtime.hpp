// Everything behind the hooks of a controlled round, in one place.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/detectors/freed_memory.hpp"
#include "harness/controlled/detectors/race_detector.hpp"
#include "harness/controlled/process/heap.hpp"
#include "harness/controlled/process/protections.hpp"
#include "harness/controlled/process/snapshot.hpp"
#include "harness/controlled/process/stack_reader.hpp"
#include "harness/controlled/scheduler/dispatcher.hpp"
#include "harness/controlled/scheduler/livelock.hpp"
#include "harness/controlled/scheduler/processors.hpp"
#include "harness/controlled/scheduler/threads.hpp"

namespace hindsight {

/// Instrumented code announces itself as it loads.
inline constinit bool instrumented_code_was_loaded = false;

class Runtime final : private Scheduler::Observer {
 public:
  /// Starts the first task's host, and runs `body` there. All else must be called on that task.
  void start(const Board& board, const Job& job, std::function<void()> body);

  /// Runs code of the structure's whose effects every round starts with.
  void run_before_rounds(const std::function<void()>& action);
  void save_state();

  /// Loads a library in mid-round. From then on it is there in every round, as it was when loaded.
  void load_library(Task& task, const std::function<void()>& load);

  void start_round(Strategy* strategy, RoundStyle style, std::uint64_t seed);

  Task& first_task() { return *first_task_; }

  // Each ends the worker as uncontrollable, saying where the structure does it.
  [[noreturn]] void report_unsupported(std::string_view deed);
  [[noreturn]] void report_unrepeatable(const Event* near);

  /// For the watchdog's signal, which means that the scheduler has had no say for a while.
  void on_stall(std::uintptr_t interrupted);

  /// The calling task's stack on the board, or 0 if the round is not being explained.
  std::uint32_t record_stack() override;

  /// Whether values and allocations are wanted. Not under a debugger: reading a value for the trace
  /// would make a bad access fault in the hook, and not on the user's own line.
  [[nodiscard]] bool is_tracing() const { return tracing_; }

  /// Null only for a size that no heap could give.
  void* allocate(Task& task, std::size_t size, std::size_t alignment, bool zeroed, const void* pc);
  void free(Task& task, void* block, const void* pc);

  /// The structure has changed the protection of these pages.
  void note_protection(Range pages, int protection);

  /// Shows the detectors an access that the task makes before any other task runs.
  [[gnu::always_inline]] void check(const Task& task, const MemoryAccess& access) {
    freed_.check(task.id, access);
    if (RaceDetector* detector = races()) detector->check(task.id, access);
  }
  void check_not_freed(const Task& task, const MemoryAccess& access) const {
    freed_.check(task.id, access);
  }
  /// For an access that a library function or a hook makes for its caller, and that is no step.
  void check_library_access(const Task& task, const MemoryAccess& access);

  /// Null unless races are wanted and, at this point of the round, possible.
  [[nodiscard]] RaceDetector* races() const {
    return races_ != nullptr && races_->is_watching() ? races_.get() : nullptr;
  }
  // As the race detector's, if it is watching.
  void acquire(const Task& task, const volatile void* object) const {
    if (RaceDetector* detector = races()) detector->acquire(task.id, object);
  }
  void release(const Task& task, const volatile void* object) const {
    if (RaceDetector* detector = races()) detector->release(task.id, object);
  }
  /// For the handler of a fault at `address`. True if the faulting code may go on.
  bool mend_fault(const void* address) { return races_ != nullptr && races_->mend_fault(address); }

  /// Adds what the detectors covered in the round to the board's tally.
  void count_detectors_coverage();

  Scheduler scheduler;
  Threads threads;
  Heap heap;
  VirtualWorld world;
  Processors processors;

 private:
  void sample_state(const Task& task) override;
  bool goes_in_circles(TaskId task) override { return livelock_.goes_in_circles(task); }
  bool has_lock_cycle() override;
  void note_progress() override { livelock_.forget(); }
  [[noreturn]] void report_standstill(bool livelock) override;
  void note_switch(const Task& from) override {
    if (RaceDetector* detector = races()) detector->leave(from.id);
  }

  void save_new_memory(bool keep_thread_locals);
  /// All that is put back before each round, but for thread-locals.
  [[nodiscard]] std::vector<Range> restored_memory() const;

  const Board* board_ = nullptr;
  bool explain_ = false;
  bool tracing_ = false;
  bool has_suppressions_ = false;
  bool state_saved_ = false;
  Task* first_task_ = nullptr;
  std::unique_ptr<Vehicle> vehicle_;
  LibraryWatch libraries_;
  Snapshot snapshot_;
  Protections protections_;
  LivelockWatch livelock_;
  Random sampling_{0};
  std::optional<StackReader> stacks_;
  std::optional<Reporter> reporter_;
  FreedMemory freed_;
  std::unique_ptr<RaceDetector> races_;
};

/// Hooks touch it only while controlled_task is set.
extern Runtime runtime;

}  // namespace hindsight
