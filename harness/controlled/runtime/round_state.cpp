#include "harness/controlled/runtime/round_state.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

void RoundState::reset(Strategy* strategy, const RoundConfig& config, std::uint64_t seed) {
  memory.drop_checkpoint();
  leftovers.clear_away();
  if (!leftovers.kept_streams.empty()) leftovers.keep_streams({});
  world.start_round(seed);
  processors.start_round(seed);
  signal_actions = first_signal_actions;
  start_hooks(strategy, config, seed, heap.round_memory().front());
  memory.start_round(config.reuse_memory);
  threads.start_round();
}

bool RoundState::save(const char* folder) {
  if ((!threads.has_been_alone() && !dispatcher.is_in_fair_setup()) || !monitor.heap().can_rewind())
    return false;
  std::optional<Threads::Saved> paused = threads.save();
  if (!paused || !files_.save(folder, leftovers)) return false;
  saved_ = {world, processors, signal_actions, std::move(*paused)};
  return memory.take_checkpoint(HeapChecker::marks_of(heap.round_memory().front()));
}

bool RoundState::can_restore(const RoundConfig& config, const char* folder) const {
  return memory.has_checkpoint() && (config.fair_setup || saved_.threads.others.empty()) &&
         files_.has_folder() == (folder != nullptr);
}

bool RoundState::restore(Strategy* strategy, const RoundConfig& config, std::uint64_t seed,
                         bool is_new_scenario) {
  leftovers.clear_away();
  if (!files_.restore(leftovers)) return false;
  world = saved_.world;
  processors = saved_.processors;
  signal_actions = saved_.signal_actions;
  start_hooks(strategy, config, seed, memory.blocks_since_checkpoint());
  cost_ += threads.restore(saved_.threads) + memory.rewind(is_new_scenario);
  return true;
}

void RoundState::end_setup() {
  if (!dispatcher.is_in_fair_setup()) return;
  const Uncontrolled harness;
  dispatcher.end_fair_setup();
  monitor.configure(dispatcher.config());
  threads.announce_own_threads();
}

void RoundState::start_hooks(Strategy* strategy, const RoundConfig& config, std::uint64_t seed,
                             Range used) {
  sampling = Random(seed, 4);
  dispatcher.start_round(*first_task, strategy, config, seed);
  monitor.start_round(dispatcher.config(), used);
}

}  // namespace hindsight
