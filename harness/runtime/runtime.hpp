// Everything behind the hooks of a controlled round, in one place.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string_view>

#include "harness/board/job.hpp"
#include "harness/runtime/heap.hpp"
#include "harness/runtime/livelock.hpp"
#include "harness/runtime/scheduler.hpp"
#include "harness/runtime/snapshot.hpp"
#include "harness/runtime/stack_reader.hpp"
#include "harness/runtime/threads.hpp"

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
  /// So that a trace can name the block. Only while tracing.
  void record_allocation(const void* block, std::size_t size);

  Scheduler scheduler;
  Threads threads;
  Heap heap;
  VirtualWorld world;

 private:
  bool is_livelock(const Task& task, std::span<const TaskId> runnable) override;
  void note_progress() override { livelock_.forget(); }
  [[noreturn]] void report_standstill(bool livelock) override;

  void save_new_memory(bool keep_thread_locals);

  const Board* board_ = nullptr;
  bool explain_ = false;
  bool tracing_ = false;
  bool state_saved_ = false;
  Task* first_task_ = nullptr;
  std::unique_ptr<Vehicle> vehicle_;
  Snapshot snapshot_;
  LivelockWatch livelock_;
  Random sampling_{0};
  std::optional<StackReader> stacks_;
};

/// Hooks touch it only while controlled_task is set.
extern Runtime runtime;

}  // namespace hindsight
