// One stay at a target. A *probe* reads keys before and after the target's call, to see which of
// them that call concerns. Races follow, for a few times what it cost to get there.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/search/touch_log.hpp"
#include "workloads/races.hpp"

namespace hindsight {

class Visit {
 public:
  /// The script must outlive it. `fixed` has the sizes that the user gave.
  Visit(const Script& script, std::size_t index, std::uint32_t threads, const Workload& fixed,
        const Capabilities& can, std::uint64_t seed);
  Visit(const Visit&) = delete;
  Visit& operator=(const Visit&) = delete;
  ~Visit() = default;

  /// False if it can have none. The set-up is left empty.
  bool write_probe(Scenario& scenario);
  /// Call it once before any race, with what the probe touched if there was one.
  void form_clusters(std::span<const Touch> probe);
  /// Returns what `draw_race` does.
  std::optional<std::size_t> write_race(RaceShape shape, Scenario& scenario);

  void note_round(std::uint64_t work, bool is_dive);
  /// Whether it has had its share, so that no further race should begin.
  [[nodiscard]] bool is_over() const;
  /// Whether the race that is under way should end, since its rounds are dear beside the others.
  [[nodiscard]] bool is_overdue() const;

  [[nodiscard]] std::size_t setup_length() const { return target_.index; }
  [[nodiscard]] bool writes() const { return target_.step().writes(); }
  /// What the structure holds after the set-up.
  [[nodiscard]] const Contents& contents() const { return contents_; }

 private:
  Capabilities can_;  // less the additions that the set-up has used
  Workload fixed_;
  std::uint32_t threads_;
  Random random_;
  Contents contents_;
  Target target_;
  std::vector<std::uint32_t> probed_;
  std::uint64_t rounds_ = 0;
  std::uint64_t first_work_ = 0;  // of the round that ran the set-up
  std::uint64_t later_work_ = 0;
  std::uint64_t least_work_ = ~std::uint64_t{0};  // of any round
  // Of the current race.
  std::uint64_t race_rounds_ = 0;
  std::uint64_t race_work_ = 0;
};

}  // namespace hindsight
