#include "workloads/races.hpp"

#include <algorithm>
#include <numeric>

#include "workloads/family.hpp"

namespace hindsight {
namespace {

void add_run(const Target& target, RaceCalls& calls, std::size_t thread, const Step& paused,
             Random& random, Steps& steps) {
  // The longer of two draws, since it takes about a node's worth of calls to change much.
  const std::size_t most = std::min(longest_run, 2 * target.script.fullest);
  const std::size_t first = random.of_any_scale(most);
  const std::size_t length = std::max(first, random.of_any_scale(most));
  if (thread != 0 || steps.empty() || !random.sometimes())
    return calls.add_run(thread, length, paused, steps);
  const std::span<const Step> rest = std::span(target.script.steps).subspan(target.index + 1);
  std::ranges::copy(rest.first(std::min(length, rest.size())), std::back_inserter(steps));
}

/// Two or more calls beside the target's, each on a thread of its own where there is one.
void add_crowd(RaceCalls& calls, std::size_t own, Random& random, std::vector<Steps>& threads) {
  std::optional<Step> last;
  const auto add = [&](std::size_t thread) {
    Steps& steps = threads[thread];
    last&& random.one_in(2) ? calls.add_opposite(thread, *last, steps)
                            : calls.add_call(thread, steps);
    if (!steps.empty()) last = steps.back();
  };
  const std::size_t rivals = threads.size() - 1;
  const std::size_t first = random.below(rivals);
  for (std::size_t call = 0; call < std::max<std::size_t>(rivals, 2); ++call)
    add((own + 1 + (first + call) % rivals) % threads.size());
  while (random.one_in(3)) add(random.below(threads.size()));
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
  if (can.may_overlap(target.step().kind)) {
    scenario.threads[own].push_back(target.step());
  } else {
    add_call(own);
  }
  std::optional<std::size_t> leader;
  switch (shape) {
    case RaceShape::sweep:
      if (target.step().writes()) {
        calls->add_sweep(rival, scenario.threads[rival]);
        break;
      }
      [[fallthrough]];
    case RaceShape::pair: add_call(rival); break;
    case RaceShape::crowd: add_crowd(*calls, own, random, scenario.threads); break;
    case RaceShape::run: {
      const std::size_t runner = random.sometimes() ? rival : own;
      if (runner == own) add_call(rival);
      leader = runner == own || random.one_in(2) ? rival : own;
      const Steps& other = scenario.threads[runner == own ? rival : own];
      add_run(target, *calls, runner, other.empty() ? target.step() : other.front(), random,
              scenario.threads[runner]);
    }
  }
  fit_to(fixed, *calls, scenario.threads);
  calls->finish(scenario);
  return leader;
}

std::vector<std::uint32_t> draw_probed_keys(const Target& target, Random& random) {
  constexpr std::size_t fewest_probed_keys = 32;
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
