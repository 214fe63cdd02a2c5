#include "harness/controlled/runtime/round_state.hpp"

namespace hindsight {

void RoundState::reset(Strategy* strategy, const RoundConfig& config, std::uint64_t seed) {
  memory.drop_checkpoint();
  leftovers.clear_away();
  monitor.start_round(config, heap.round_memory().front());
  memory.start_round(config.reuse_memory);
  world.start_round(seed);
  processors.start_round(seed);
  signal_actions = first_signal_actions;
  start_threads(strategy, config, seed);
}

bool RoundState::save() {
  if (!threads.has_been_alone() || leftovers.any() || !monitor.heap().can_rewind()) return false;
  saved_ = {world, processors, signal_actions, threads.save_alone()};
  return memory.take_checkpoint(HeapChecker::marks_of(heap.round_memory().front()));
}

std::size_t RoundState::restore(Strategy* strategy, const RoundConfig& config, std::uint64_t seed,
                                bool is_new_scenario) {
  leftovers.clear_away();
  monitor.start_round(config, memory.blocks_since_checkpoint());
  world = saved_.world;
  processors = saved_.processors;
  signal_actions = saved_.signal_actions;
  start_threads(strategy, config, seed);
  threads.restore_alone(saved_.thread);
  return memory.rewind(is_new_scenario);  // last, since starting thread 0 resets its thread-locals
}

void RoundState::start_threads(Strategy* strategy, const RoundConfig& config, std::uint64_t seed) {
  sampling = Random(seed, 4);
  dispatcher.start_round(*first_task, strategy, config, seed);
  threads.start_round();
}

}  // namespace hindsight
