#include "workloads/generator.hpp"

namespace hindsight {

void Generator::generate(std::uint64_t round, Scenario& scenario) {
  draft_.random = Random(seed_, round);
  draft_.plan = draw_plan(draft_.workload, can_, round, draft_.random);
  const RoundSize& size = draft_.plan.size;
  draft_.first_value = lowest_written;
  draft_.first_version = smallest_datum;
  if (draft_.workload.kind == WorkloadKind::soak) {
    constexpr std::uint64_t soak_key_stream = ~std::uint64_t{0};
    Random same_every_phase(seed_, soak_key_stream);
    draw_keys(size.keys, can_.keys, same_every_phase, draft_.keys);
    // Each phase has a range of its own. Values start over when they run out; versions need not.
    const std::uint64_t span = size.threads * size.operations + size.keys + 4;
    const std::uint64_t ranges = static_cast<std::uint64_t>(largest_datum - lowest_written) / span;
    draft_.first_value += static_cast<std::int64_t>(round % ranges * span);
    draft_.first_version += static_cast<std::int64_t>(round * span / 2);
  } else {
    draw_keys(size.keys, can_.keys, draft_.random, draft_.keys);
  }
  draft_.picker.start(draft_.plan, draft_.random);
  size_ = family_of(can_)->write_round(draft_, scenario);
}

}  // namespace hindsight
