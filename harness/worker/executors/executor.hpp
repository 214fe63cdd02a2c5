// What runs a round. Each scheduler has an executor.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "workloads/contents.hpp"

namespace hindsight {

struct RoundOutcome {
  bool counts = true;  ///< False if the round only went over old ground.
  bool scenario_done = true;
};

/// Runs the round that is posted in a shared record, and records it there.
class Executor {
 public:
  virtual ~Executor() = default;

  /// Builds an instance from `seed`, unless the last round's is still there. Then runs the set-up,
  /// the clients, validate() and the closing reads. Returns what validate() found wrong.
  virtual std::optional<std::string> run_round(std::uint64_t seed) = 0;

  /// Apart from the round, so that a wrong result is reported rather than a crash that follows it.
  virtual void destroy_instance() = 0;

  /// May post a scenario of its own in place of the workload's, and then returns its instance's
  /// seed.
  virtual std::optional<std::uint64_t> post_own_scenario(std::uint64_t /*number*/) {
    return std::nullopt;
  }

  /// What the structure held after the last round's set-up, if that needs no check. Otherwise null.
  [[nodiscard]] virtual const Contents* contents_after_setup() const { return nullptr; }
  /// False if the last round began at a checkpoint, after the same set-up as the round before.
  [[nodiscard]] virtual bool ran_setup() const { return true; }

  /// Before the first round of each scenario.
  virtual void start_scenario(std::uint64_t /*number*/) {}

  /// After each round, once its instance is destroyed.
  virtual RoundOutcome finish_round() { return {}; }

  /// After the last round, for any threads that outlive their rounds.
  virtual void stop_threads() {}
};

}  // namespace hindsight
