#include "harness/supervisor/runs/slow_teardown.hpp"

#include "workloads/plan.hpp"

namespace hindsight {
namespace {

TeardownLimit teardown_limit(std::size_t longest_setup, const std::string& because_it) {
  return {
      static_cast<std::uint32_t>(longest_setup),
      "validate() or the destructor " + because_it + ", so the largest rounds did without them"};
}

}  // namespace

std::optional<TeardownLimit> limit_for_slowness(const SavedRound& round, const Trials& trials) {
  // At half the size, a cubic check takes an eighth of the time.
  constexpr Duration slow = hurried_teardown / 10;
  Scenario part{.setup = round.scenario.value().setup};
  part.threads.resize(round.scenario->threads.size());
  const Change change{.scenario = &part,
                      .scheduler = round.schedule ? schedulers::random : nullptr,
                      .config = RoundConfig{},
                      .depth = {.hurries_teardown = true}};
  while (part.setup.size() > most_keys_unasked) {
    part.setup.resize(part.setup.size() / 2);
    const Trial trial = trials.trial(round, change);
    if (trial.found_nothing() && trial.longest_teardown >= slow)
      return teardown_limit(part.setup.size(), "is slow on a large instance");
  }
  return std::nullopt;
}

std::optional<TeardownLimit> limit_for_overflow(const StageResult& failed) {
  const std::optional<Phase> phase = failed.diagnosis.overflow_phase;
  const std::size_t setup = failed.round.value().scenario.value().setup.size();
  if ((phase != Phase::validating && phase != Phase::destroying) || setup <= most_keys_unasked)
    return std::nullopt;
  return teardown_limit(
      setup / 2, "overflows the stack on a large instance, though only in the instrumented build");
}

}  // namespace hindsight
