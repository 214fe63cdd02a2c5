// All that a round changes: memory, threads, clocks, descriptors and the rest of its world. It is
// reset, saved and restored as one thing.
//
// A *checkpoint* is this state at a moment when thread 0 is the only client and is between two
// calls, from which later rounds can start. The structure's own threads may be anywhere, if the
// set-up is a fair one.
// The engine and the race detector keep nothing at such a moment.
#pragma once

#include "harness/controlled/process/saved_files.hpp"
#include "harness/controlled/process/structure_memory.hpp"
#include "harness/controlled/runtime/monitor.hpp"
#include "harness/controlled/runtime/signals.hpp"
#include "harness/controlled/scheduler/processors.hpp"

namespace hindsight {

/// Call its members uncontrolled, on the first task.
class RoundState {
 public:
  explicit RoundState(Dispatcher::Observer& observer) : dispatcher(world, observer) {}

  /// Starts a round from where the plug-in had just loaded. That drops any checkpoint.
  void reset(Strategy* strategy, const RoundConfig& config, std::uint64_t seed);
  /// Takes a checkpoint. False if the state includes something that could not be put back. `folder`
  /// is the instance's, or null.
  bool save(const char* folder);
  /// Whether a round with that config can start at the checkpoint, after one that had `folder`.
  [[nodiscard]] bool can_restore(const RoundConfig& config, const char* folder) const;
  /// Starts a round at the checkpoint. `config` and `seed` must be those of its round, as far as
  /// its set-up could tell. False if its files could not be put back, and then only `reset` may
  /// follow.
  bool restore(Strategy* strategy, const RoundConfig& config, std::uint64_t seed,
               bool is_new_scenario);
  /// Before the clients start.
  void end_setup();
  /// Of checkpoints since the last call, in bytes copied.
  std::size_t take_cost() { return std::exchange(cost_, 0) + files_.take_cost(); }

  VirtualWorld world;
  Dispatcher dispatcher;
  Monitor monitor{dispatcher};
  Threads threads;
  Heap heap;
  StructureMemory memory{heap};
  Processors processors;
  Leftovers leftovers;
  SignalActions signal_actions{};
  SignalActions first_signal_actions{};  ///< Those that were set as the plug-in loaded.
  Random sampling{0};                    ///< Of states, for the test of livelock.
  Task* first_task = nullptr;

 private:
  /// What a checkpoint holds besides the structure's memory.
  struct Saved {
    VirtualWorld world;
    Processors processors;
    SignalActions signal_actions{};
    Threads::Saved threads;
  };

  void start_hooks(Strategy* strategy, const RoundConfig& config, std::uint64_t seed, Range used);

  Saved saved_;
  SavedFiles files_;
  std::size_t cost_ = 0;
};

}  // namespace hindsight
