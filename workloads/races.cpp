#include "workloads/races.hpp"

#include <algorithm>

#include "workloads/family.hpp"

namespace hindsight {

void draw_race(const TurningPoint& point, std::uint32_t threads, std::uint32_t operations,
               const Capabilities& can, StepMaker maker, Random& random, Scenario& scenario) {
  family_of(can)->deep_rounds()->write_race(point, threads, operations, maker, random, scenario);
}

void read_around(std::span<const std::int64_t> keys, std::size_t middle, std::size_t count,
                 const Capabilities& can, StepMaker& maker, Steps& reads) {
  const bool one_will_do = reads_every_key(structure_operation(can.closing_read().value()));
  if (one_will_do) count = keys.size() <= result_entry_limit ? 1 : 0;
  count = std::min(count, keys.size());
  const std::size_t first = std::min(middle - std::min(middle, count / 2), keys.size() - count);
  for (const std::int64_t key : keys.subspan(first, count))
    reads.push_back(maker.make(can.closing_read().value(), key));
}

}  // namespace hindsight
