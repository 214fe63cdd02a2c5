// Decides what a sampling worker's next scenario is, and posts it. The ledger says which source's
// turn it is. For a script the scout says how large, and for a race the targets say where.
#pragma once

#include <cstdint>
#include <optional>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/search/ledger.hpp"
#include "harness/controlled/search/targets.hpp"
#include "harness/controlled/search/visit.hpp"
#include "workloads/generator.hpp"

namespace hindsight {

/// What the explorer has posted.
struct Posting {
  enum class Kind : std::uint8_t { script, probe, race, other };

  Kind kind = Kind::other;
  Source source{};
  InstanceRecipe instance;  ///< For a scenario that the job repeats, only the seed counts.
  /// The same for scenarios that have the same set-up, or 0 if no other will.
  std::uint64_t setup = 0;
  TaskId leader = no_task;  ///< See ScenarioTraits.
};

/// Call it uncontrolled.
class Explorer {
 public:
  /// With `maintains`, scripts call maintain(). They do so on thread 0, so the structure must have
  /// no way to tell that from the thread that it was promised.
  Explorer(const RoundsJob& job, const Capabilities& can, bool maintains, SharedRecord& shared);

  Posting post_scenario(std::uint64_t number);

  /// Call one of these after each round. A script says how many of its calls ran.
  void note_script(std::uint32_t done, std::uint64_t work);
  void note_probe(std::span<const Touch> touches, std::uint64_t work);
  void note_round(Source source, std::uint64_t work);
  /// The work of the constructor, if that is so dear that a checkpoint is kept after it. Or 0.
  void set_building_work(std::uint64_t work) { building_work_ = work; }

  /// Whether the scenario should end early, to make way for others.
  [[nodiscard]] bool is_overdue() const { return visit_ && visit_->is_overdue(); }
  /// A script should stop after this much work.
  [[nodiscard]] std::uint64_t script_allowance() const;
  PlaceLog& places() { return places_; }
  /// The one that decides on dives in the current scenario.
  [[nodiscard]] const Ledger& ledger() const {
    return visit_ ? level_ledgers_.at(visit_level_) : ledger_;
  }
  /// What the structure holds after the set-up of a race.
  [[nodiscard]] const Contents& contents() const { return visit_.value().contents(); }

 private:
  Posting post_script(std::size_t level);
  Posting start_visit();
  Posting post_race();
  Posting post_drawn(Source source, std::uint64_t number);
  InstanceRecipe choose_instance(const InstanceRecipe& wanted, std::uint64_t setup_work);
  void charge_visit(std::uint64_t work, bool is_dive);
  [[nodiscard]] bool keeps_instance() const;
  [[nodiscard]] std::uint32_t raceable_calls(std::uint32_t done) const;

  const RoundsJob& job_;
  const Capabilities& can_;
  bool maintains_;
  SharedRecord& shared_;
  Random random_;
  Ledger ledger_;
  /// For the races at each level. With one for all, a dear run would use up the runs of the cheap
  /// levels.
  std::vector<Ledger> level_ledgers_{level_count, ledger_};
  Generator generator_;
  Scout scout_;
  PlaceLog places_;
  Targets targets_;
  std::uint64_t work_ = 0;
  Scenario scenario_;

  InstanceRecipe instance_;  // the latest
  std::uint64_t work_before_instance_ = 0;
  std::uint64_t building_work_ = 0;
  ScoutedCall script_;  // the latest, at its end
  std::optional<Visit> visit_;
  std::size_t visit_level_ = 0;
  std::uint64_t visits_ = 0;
};

}  // namespace hindsight
