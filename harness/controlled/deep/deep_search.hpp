// Chooses the scenarios that reach a structure's splits, resizes and reclamation at its real size.
//
// It works in *expeditions*. Each runs one long script on one thread, to *scout* for its turning
// points, and then races threads at each of those, with the script up to there as the set-up.
// Expeditions and the workload's own small scenarios share the work: see work_shares.hpp.
//
// All shares are counted in work and not in time, so that a seed still decides a whole run.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/deep/pair_log.hpp"
#include "harness/controlled/deep/scout.hpp"
#include "harness/controlled/deep/script_sizes.hpp"
#include "harness/controlled/deep/work_shares.hpp"
#include "workloads/races.hpp"

namespace hindsight {

/// Call it uncontrolled, unless a member says otherwise.
class DeepSearch {
 public:
  enum class Kind : std::uint8_t { none, scouting, race };

  DeepSearch(const RoundsJob& job, const Capabilities& can, SharedRecord& shared);

  /// Posts the next scenario, or returns `none` if it is the workload's turn.
  Kind post_scenario(std::uint64_t number);
  /// Call after every round, deep or not, with the work that it did.
  void note_round(std::uint64_t work);

  /// Whether the scenario's rounds are so dear that it should end early, to make way for others.
  [[nodiscard]] bool is_overdue() const;

  // Of the expedition.
  [[nodiscard]] std::uint64_t instance_seed() const { return instance_seed_; }
  [[nodiscard]] bool reuses_memory() const { return reuses_memory_; }
  Scout& scout() { return scout_; }
  /// Scouting should stop after this much work.
  [[nodiscard]] std::uint64_t scouting_allowance() const;
  /// Says how many of the script's operations ran.
  void end_scouting(std::uint32_t done);
  /// What the structure holds after the set-up of a race.
  [[nodiscard]] const Contents& contents() const { return contents_; }

 private:
  [[nodiscard]] bool is_turn_of_small_rounds() const;
  void post_scouting(std::uint64_t number);
  void plan_races();
  void post_race();

  const RoundsJob& job_;
  const Capabilities& can_;
  SharedRecord& shared_;
  Kind kind_ = Kind::none;
  WorkShares shares_;
  PairLog pairs_;
  ScriptSizes sizes_;
  std::uint64_t gains_ = 0;  // in coverage, as of the last round
  std::uint64_t small_rounds_ = 0;
  std::uint64_t total_work_;
  std::uint64_t script_turn_;         // a stage's workers start at successive ones
  std::uint64_t work_per_key_ = 400;  // of the last scouting

  // Of the expedition.
  Random random_{0};
  std::uint64_t instance_seed_ = 0;
  bool reuses_memory_ = false;
  std::uint32_t threads_ = 0;
  std::uint32_t script_keys_ = 0;  // that it was asked to have
  std::optional<LongScript> script_;
  Scout scout_;
  std::uint32_t scouted_ = 0;
  std::vector<std::uint32_t> points_;  // those that are left, last first
  std::uint64_t work_per_point_ = 0;
  // Since the scouting or the current point began, or since its last new pair.
  std::uint64_t work_here_ = 0;
  std::uint64_t repeated_work_ = 0;  // at the current point, in rounds that ran its set-up again
  std::uint64_t rounds_here_ = 0;
  std::uint32_t races_here_ = 0;
  std::uint32_t applied_ = 0;     // operations of the script that `contents_` reflects
  Capabilities can_after_setup_;  // less the additions that the set-up of a race uses
  Contents contents_;
  Scenario scenario_;
};

}  // namespace hindsight
