#include "harness/controlled/search/visit.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "harness/controlled/search/conflicts.hpp"
#include "harness/controlled/search/ledger.hpp"
#include "harness/controlled/search/parts.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// Where every round is dear, it still stays for enough of them to get past a race's two orders.
constexpr std::uint64_t fewest_rounds = 16;
/// A race may cost this many of the visit's cheapest rounds, so a long one gets fewer schedules.
constexpr std::uint64_t cheap_rounds_per_race = 48;

}  // namespace

Visit::Visit(const Script& script, std::size_t index, std::uint32_t threads, const Workload& fixed,
             const Capabilities& can, std::uint64_t seed)
    : can_(can),
      fixed_(fixed),
      threads_(threads),
      random_(seed),
      target_{script, index, contents_} {
  for (const Step& step : std::span(script.steps).first(index)) {
    contents_.apply(step, can);
    if (step.may_add() && can.max_additions != addition_limit) --can_.max_additions;
  }
  if (!script.keys.empty()) probed_ = draw_probed_keys(target_, random_);
}

bool Visit::write_probe(Scenario& scenario) {
  const std::optional<OpKind> read = family_of(can_)->probe();
  if (!read || fixed_.operations != 0 || !can_.may_overlap(target_.step().call()) ||
      target_.step().snapshot != 0 || is_switched_off("probes"))
    return false;
  scenario = {.threads = {threads_, Steps()}};
  Steps& steps = scenario.threads.front();
  const auto read_keys = [&] {
    for (const std::uint32_t key : probed_)
      steps.push_back(
          reading_of(structure_operation(*read), target_.script.keys[key], 0, can_.keys));
  };
  read_keys();
  target_.add_call_to(steps);
  read_keys();
  return true;
}

void Visit::form_clusters(std::span<const Touch> probe) {
  if (probed_.empty()) return;
  const std::vector<std::uint64_t> meetings = meetings_of_keys(probe, probed_.size());
  const auto own = static_cast<std::int64_t>(target_.key_index());
  std::map<std::tuple<std::uint64_t, bool, std::int64_t>, Cluster> clusters;
  for (std::size_t i = 0; i < probed_.size(); ++i) {
    const bool is_present = contents_.find(target_.script.keys[probed_[i]]) != nullptr;
    const std::int64_t side = std::clamp<std::int64_t>(probed_[i] - own, -1, 1);
    clusters[{meetings[i], is_present, side}].push_back(probed_[i]);
  }
  for (auto& [likeness, cluster] : clusters) target_.clusters.push_back(std::move(cluster));
}

std::optional<std::size_t> Visit::write_race(RaceShape shape, Scenario& scenario) {
  race_rounds_ = race_work_ = 0;
  const auto leader = draw_race(target_, shape, threads_, fixed_, can_, random_, scenario);
  // Reads alone seldom disturb each other, so such a race gets a second draw.
  const auto writes = [](const Steps& steps) { return std::ranges::any_of(steps, &Step::writes); };
  if (std::ranges::any_of(scenario.threads, writes)) return leader;
  return draw_race(target_, shape, threads_, fixed_, can_, random_, scenario);
}

void Visit::note_round(std::uint64_t work, bool is_dive) {
  (rounds_++ == 0 ? first_work_ : later_work_) += work;
  least_work_ = std::min(least_work_, work);
  if (is_dive) return;
  ++race_rounds_;
  race_work_ += work;
}

bool Visit::is_over() const {
  return rounds_ >= fewest_rounds && later_work_ > races_per_overhead * first_work_;
}

bool Visit::is_overdue() const {
  if (is_over() && later_work_ > 2 * races_per_overhead * first_work_) return true;
  return race_rounds_ >= fewest_rounds / 2 && race_work_ / cheap_rounds_per_race > least_work_;
}

}  // namespace hindsight
