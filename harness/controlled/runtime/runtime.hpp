// Owns everything behind the hooks, loads the plug-in into it, and reports a round that cannot go
// on.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/process/stack_reader.hpp"
#include "harness/controlled/runtime/round_state.hpp"
#include "harness/controlled/scheduler/livelock.hpp"

namespace hindsight {

/// Instrumented code announces itself as it loads.
inline constinit bool instrumented_code_was_loaded = false;

class Runtime final : private Dispatcher::Observer, public RoundState {
 public:
  Runtime() : RoundState(static_cast<Dispatcher::Observer&>(*this)) {}

  /// Starts the first task's host, and runs `body` there. All else must be called on that task.
  /// A debugger would stop at each fault, so `for_debugger` does without those of our making.
  void start(SharedRecord& shared, const Control& control, bool for_debugger,
             std::function<void()> body);

  /// Runs code of the structure's whose effects every round starts with.
  void run_before_rounds(const std::function<void()>& action);
  void save_state();

  /// Loads a library in mid-round. From then on it is there in every round, as it was when loaded.
  void load_library(Task& task, const std::function<void()>& load);

  // Each ends the worker as uncontrollable, saying where the structure does it.
  [[noreturn]] void report_unsupported(std::string_view deed);
  [[noreturn]] void report_unrepeatable(const Event* near);

  /// For the watchdog's signal, which means that the scheduler has had no say for a while.
  void on_stall(std::uintptr_t interrupted);

  /// The calling task's stack in the shared record, or 0 if the round is not being explained.
  std::uint32_t record_stack() override;

  /// Null only for a size that no heap could give.
  void* allocate(Task& task, std::size_t size, std::size_t alignment, bool zeroed, const void* pc);
  void free(Task& task, void* block, const void* pc);

  /// The structure is about to replace, zero or protect these pages.
  void before_mapping_change(Range pages);
  /// For pages of `mapped_pages`.
  void unmap(const Task& task, Range pages, const void* pc);

  /// For the handler of a fault. True if the faulting code may go on. Reports a use of pages that
  /// the structure has unmapped.
  bool mend_fault(const Event& access);
  /// `index` is in `runtime_signals`.
  void set_signal_action(std::size_t index, const struct sigaction& action);

  /// The calling task's innermost frame in a file whose name ends so. Null if it has none, or if
  /// the round is not being explained.
  const Frame* library_frame(std::string_view file_ending);

 private:
  void sample_state(const Task& task) override;
  bool goes_in_circles(TaskId task) override { return livelock_.goes_in_circles(task); }
  bool has_lock_cycle() override;
  void note_progress() override { livelock_.forget(); }
  [[noreturn]] void report_standstill(Ending ending) override;
  void note_switch(const Task& from) override { monitor.note_switch(from); }

  void save_new_memory(bool keep_thread_locals);

  SharedRecord* shared_ = nullptr;
  bool explain_ = false;
  bool state_saved_ = false;
  bool for_debugger_ = false;
  std::unique_ptr<ContextSwitch> context_switch_;
  LibraryWatch libraries_;
  LivelockWatch livelock_;
  std::optional<StackReader> stacks_;
  // Only if a trace wants values and allocations. Not under a debugger: reading a value for it
  // would make a bad access fault in the hook, and not on the user's own line.
  std::optional<AccessTracer> tracer_;
  std::optional<Reporter> reporter_;
};

/// Hooks touch it only while controlled_task is set.
extern Runtime runtime;

}  // namespace hindsight
