#include "workloads/races.hpp"

#include <algorithm>
#include <numeric>

#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// For each of two rivals. Their calls should outlast the windows of a long call.
constexpr std::size_t longest_stream = 24;

/// The longer of two draws, since it takes many calls to change much.
std::size_t draw_length(std::size_t most, Random& random) {
  const std::size_t first = random.of_any_scale(most);
  return std::max(first, random.of_any_scale(most));
}

void add_run(const Target& target, RaceCalls& calls, std::size_t thread, const Step& paused,
             Random& random, Steps& steps) {
  const std::size_t length = draw_length(std::min(longest_run, 2 * target.script.fullest), random);
  if (thread != 0 || steps.empty() || !random.sometimes())
    return calls.add_run(thread, length, paused, steps);
  std::span<const Step> rest = std::span(target.script.steps).subspan(target.index);
  rest = rest.subspan(first_call(rest).size());
  std::ranges::copy(rest.first(std::min(length, rest.size())), std::back_inserter(steps));
}

/// Returns the thread to pause. A third thread may have a run of its own, and so fill what the
/// other has emptied.
std::size_t add_runs(const Target& target, RaceCalls& calls, std::size_t own, std::size_t rival,
                     Random& random, std::vector<Steps>& threads) {
  const std::size_t runner = random.sometimes() ? rival : own;
  if (runner == own) calls.add_call(rival, threads[rival]);
  const Steps& other = threads[runner == own ? rival : own];
  const Step paused = other.empty() ? target.step() : other.front();
  for (std::size_t thread = 0; thread < threads.size(); ++thread) {
    if (thread == runner || (thread == 1 && threads.size() > 2 && random.one_in(2)))
      add_run(target, calls, thread, paused, random, threads[thread]);
  }
  return runner == own || random.one_in(2) ? rival : own;
}

/// The other threads share the calls, and get at least one each.
void add_streams(RaceCalls& calls, std::size_t own, Random& random, std::vector<Steps>& threads) {
  std::optional<Step> last;
  const auto add = [&](std::size_t thread) {
    Steps& steps = threads[thread];
    last&& random.one_in(2) ? calls.add_opposite(thread, *last, steps)
                            : calls.add_call(thread, steps);
    if (!steps.empty()) last = steps.back();
  };
  const std::size_t rivals = threads.size() - 1;
  const std::size_t first = random.below(rivals);
  const std::size_t count = std::max(rivals, 2 * draw_length(longest_stream, random));
  for (std::size_t call = 0; call < count; ++call)
    add((own + 1 + (first + call) % rivals) % threads.size());
  while (random.sometimes()) add(random.below(threads.size()));
}

void fit_to(const Workload& fixed, RaceCalls& calls, std::vector<Steps>& threads) {
  const std::size_t least = std::max(fixed.operations, fixed.threads != 0 ? 1U : 0U);
  for (std::size_t thread = 0; thread < threads.size(); ++thread) {
    Steps& steps = threads[thread];
    for (std::size_t length = steps.size(); length < least; ++length) calls.add_call(thread, steps);
    if (fixed.operations != 0 && steps.size() > least) steps.resize(least);
  }
}

}  // namespace

void Target::add_call_to(Steps& steps) const {
  if (step().snapshot != 0 && step().kind != OpKind::snapshot)
    steps.push_back({.kind = OpKind::snapshot, .snapshot = step().snapshot});
  std::ranges::copy(first_call(std::span(script.steps).subspan(index)), std::back_inserter(steps));
}

std::size_t Target::key_index() const {
  const auto found = std::ranges::lower_bound(script.keys, step().key);
  return std::min(static_cast<std::size_t>(found - script.keys.begin()), script.keys.size() - 1);
}

std::optional<std::size_t> draw_race(const Target& target, RaceShape shape, std::uint32_t threads,
                                     const Workload& fixed, const Capabilities& can, Random& random,
                                     Scenario& scenario) {
  const std::unique_ptr<RaceCalls> calls = family_of(can)->race_calls(target, threads, random);
  scenario.setup.clear();
  scenario.threads.resize(threads);
  for (Steps& steps : scenario.threads) steps.clear();
  const std::size_t own = calls->thread_of_target();
  const std::size_t rival = own == 0 ? threads - 1 : 0;
  const auto add_call = [&](std::size_t thread) {
    calls->add_call(thread, scenario.threads[thread]);
  };
  if (can.may_overlap(target.step().call())) {
    target.add_call_to(scenario.threads[own]);
  } else {
    add_call(own);
  }
  std::optional<std::size_t> leader;
  switch (shape) {
    case RaceShape::stream: add_streams(*calls, own, random, scenario.threads); break;
    case RaceShape::sweep:
      target.step().writes() ? calls->add_sweep(rival, scenario.threads[rival]) : add_call(rival);
      break;
    case RaceShape::run: leader = add_runs(target, *calls, own, rival, random, scenario.threads);
  }
  fit_to(fixed, *calls, scenario.threads);
  calls->finish(scenario);
  return leader;
}

std::vector<std::uint32_t> draw_probed_keys(const Target& target, Random& random) {
  constexpr std::size_t fewest_probed_keys = 32;  // a few at each scale of distance
  const std::size_t keys = target.script.keys.size();
  const std::size_t own = target.key_index();
  std::vector<std::uint32_t> probed(std::min(
      keys, fewest_probed_keys *
                random.of_any_scale(random.of_any_scale(most_probed_keys / fewest_probed_keys))));
  if (probed.size() == keys) {
    std::iota(probed.begin(), probed.end(), 0U);
    return probed;
  }
  for (std::size_t i = 0; i < probed.size(); ++i) {
    const std::size_t distance = i < 3 ? (i + 1) / 2 : random.of_any_scale(keys - 1);
    probed[i] =
        static_cast<std::uint32_t>((own + (i % 2 == 0 ? distance : keys - distance)) % keys);
  }
  std::ranges::sort(probed);
  probed.erase(std::unique(probed.begin(), probed.end()), probed.end());
  return probed;
}

}  // namespace hindsight
