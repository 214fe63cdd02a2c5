// All that a round changes: memory, threads, clocks, descriptors and the rest of its world. It is
// reset, saved and restored as one thing.
//
// A *checkpoint* is this state at a moment when the round has had only thread 0, from which later
// rounds can start. The engine and the race detector keep nothing at such a moment.
#pragma once

#include "harness/controlled/process/leftovers.hpp"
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
  /// Takes a checkpoint. False if the state includes something that could not be put back.
  bool save();
  /// Starts a round at the checkpoint. `config` and `seed` must be those of its round, as far as
  /// its set-up could tell. Returns its cost, in bytes copied.
  std::size_t restore(Strategy* strategy, const RoundConfig& config, std::uint64_t seed,
                      bool is_new_scenario);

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
    Threads::Alone thread;
  };

  void start_threads(Strategy* strategy, const RoundConfig& config, std::uint64_t seed);

  Saved saved_;
};

}  // namespace hindsight
