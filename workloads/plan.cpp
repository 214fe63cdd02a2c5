#include "workloads/plan.hpp"

#include <algorithm>

#include <bit>
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// Rounds come in tiers, each twice as large as the last and half as likely, since small rounds
/// find most bugs and give the shortest failures. This is the most of the first tier.
constexpr RoundSize smallest_tier{3, 3, 4};
constexpr RoundSize largest_tier{most_threads_unasked, most_operations_unasked, most_keys_unasked};
/// By Scale. Under control, larger states come from scripts.
constexpr std::array last_tiers{8U, 4U, 0U};

constexpr RoundSize soak_size{4, 256, 128};

/// The smaller of two draws, since the cost of a round grows faster than its chance of a find.
std::uint32_t draw_low(std::uint32_t least, std::uint32_t most, Random& random) {
  const std::uint32_t first = random.between(least, most);
  return std::min(first, random.between(least, most));
}

RoundSize constrained(RoundSize size, const Workload& workload, const Capabilities& can) {
  size = family_of(can)->affordable(size);
  if (workload.threads != 0) size.threads = workload.threads;
  if (workload.operations != 0) size.operations = workload.operations;
  if (workload.keys != 0) size.keys = workload.keys;
  if (workload.threads == 0) {
    size.threads = std::min(size.threads, std::max(1U, round_operation_limit / size.operations));
  }
  size.threads = std::min(size.threads, can.usable_threads());
  size.keys = std::min(size.keys, can.max_keys);
  return size;
}

RoundSize draw_size(Scale scale, std::uint64_t round, Random& random) {
  // The first rounds are all small.
  const unsigned last = std::min(last_tiers.at(static_cast<std::size_t>(scale)),
                                 static_cast<unsigned>(std::bit_width(round)));
  unsigned tier = 0;
  while (tier < last && random.one_in(2)) ++tier;
  const auto draw = [&](std::uint32_t first, unsigned doublings, std::uint32_t largest) {
    const std::uint32_t most = std::min(first << doublings, largest);
    return random.between(doublings == 0 ? 1 : most / 4, most);
  };
  RoundSize size;
  // On real threads, the last tier has many more threads than most machines have cores.
  const bool is_crowded = tier == last_tiers.front();
  size.threads =
      draw_low(2, is_crowded ? largest_tier.threads : smallest_tier.threads + tier, random);
  size.operations = draw(smallest_tier.operations, tier, largest_tier.operations);
  // A few calls may also need a few nodes' worth of keys.
  size.keys =
      draw(smallest_tier.keys, std::max(tier, random.one_in(2) ? 2U : 0U), largest_tier.keys);
  return size;
}

/// Shares each weight among the operations of its group that the structure has.
Mix mix_of(std::uint32_t adds, std::uint32_t erases, std::uint32_t reads, const Capabilities& can) {
  Mix mix{};
  const auto share = [&](std::uint32_t weight, std::initializer_list<Effect> effects) {
    const auto is_in_group = [&](const Signature& operation) {
      return can.may_overlap(operation.kind) && std::ranges::count(effects, operation.effect) > 0;
    };
    const auto present =
        static_cast<std::uint32_t>(std::ranges::count_if(callable_operations, is_in_group));
    for (const Signature& operation : callable_operations) {
      if (is_in_group(operation))
        mix.at(static_cast<std::size_t>(operation.kind)) = 6 * weight / present;
    }
  };
  share(adds, {Effect::adds, Effect::updates});
  share(erases, {Effect::removes});
  share(reads, {Effect::reads});
  return mix;
}

Mix even_mix(const Capabilities& can) {
  Mix mix{};
  for (const Signature& operation : callable_operations) {
    mix.at(static_cast<std::size_t>(operation.kind)) = can.may_overlap(operation.kind) ? 1 : 0;
  }
  return mix;
}

/// Leaves some operations out altogether, as in "Swarm Testing": one operation often undoes the
/// state that another's bug needs.
Mix draw_mix(const Capabilities& can, Random& random) {
  for (;;) {
    Mix mix{};
    bool writes = false;
    for (const Signature& operation : callable_operations) {
      if (!can.may_overlap(operation.kind) || random.sometimes()) continue;
      mix.at(static_cast<std::size_t>(operation.kind)) = random.between(1U, 4U);
      writes = writes || operation.writes();
    }
    if (writes) return mix;
  }
}

void draw_character(Plan& plan, const Capabilities& can, Random& random) {
  constexpr std::array choices{KeyChoice::uniform, KeyChoice::uniform,  KeyChoice::uniform,
                               KeyChoice::uniform, KeyChoice::uniform,  KeyChoice::hot,
                               KeyChoice::zipf,    KeyChoice::ascending};
  plan.key_choice = choices.at(random.below(choices.size()));
  plan.filled_percent = 25 * random.between(0U, 4U);
  plan.erased_percent = random.sometimes() ? 40 : 0;
  plan.early_mix = draw_mix(can, random);
  plan.late_mix = random.sometimes() ? draw_mix(can, random) : plan.early_mix;
}

}  // namespace

RoundSize largest_round(const Workload& workload, const Capabilities& can) {
  return constrained(workload.kind == WorkloadKind::soak ? soak_size : largest_tier, workload, can);
}

Plan draw_plan(const Workload& workload, const Capabilities& can, std::uint64_t round,
               Random& random) {
  const bool soak = workload.kind == WorkloadKind::soak;
  Plan plan{.size = constrained(soak ? soak_size : draw_size(workload.scale, round, random),
                                workload, can),
            .filled_percent = 50};
  const auto use_mix = [&](const Mix& mix) { plan.early_mix = plan.late_mix = mix; };
  use_mix(even_mix(can));
  switch (workload.kind) {
    case WorkloadKind::swarm:
      draw_character(plan, can, random);
      plan.uneven = workload.operations == 0 && random.one_in(2);
      break;
    case WorkloadKind::soak:
      draw_character(plan, can, random);
      plan.filled_percent = 0;
      break;
    case WorkloadKind::uniform: break;
    case WorkloadKind::hot_key: plan.key_choice = KeyChoice::hot; break;
    case WorkloadKind::zipf: plan.key_choice = KeyChoice::zipf; break;
    case WorkloadKind::read_heavy: use_mix(mix_of(5, 5, 90, can)); break;
    case WorkloadKind::churn: use_mix(mix_of(47, 47, 6, can)); break;
    case WorkloadKind::ascending:
      plan.key_choice = KeyChoice::ascending;
      plan.filled_percent = 0;
      use_mix(mix_of(70, 10, 20, can));
      break;
    case WorkloadKind::grow_drain:
      plan.filled_percent = 0;
      plan.early_mix = mix_of(85, 0, 15, can);
      plan.late_mix = mix_of(0, 1, 0, can) != Mix{} ? mix_of(0, 85, 15, can) : plan.early_mix;
      break;
  }
  return plan;
}

}  // namespace hindsight
