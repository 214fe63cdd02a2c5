// What differs between the scenarios of maps and sets, of collections and of users' own objects.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "checkers/history/history.hpp"
#include "workloads/keys.hpp"
#include "workloads/races.hpp"

namespace hindsight {

/// Above the smallest keys, so that the two are easy to tell apart in a report.
inline constexpr std::int64_t lowest_written = 100;

/// What the generator has drawn for a round, before any of its calls.
struct RoundDraft {
  Workload workload;
  Plan plan;
  Random random{0};
  std::vector<std::int64_t> keys;  ///< Ascending.
  KeyPicker picker;
  std::int64_t first_value = 0;  ///< The round writes none below it, and none twice.
  std::int64_t first_version = 0;
};

/// Long scripts, and the races at their turning points.
class DeepRounds {
 public:
  virtual ~DeepRounds() = default;

  [[nodiscard]] virtual std::uint32_t most_keys() const = 0;
  /// Fills in an empty script, for `draw_long_script`.
  virtual void write_script(std::uint32_t keys, std::uint64_t turn, Random& random,
                            LongScript& script) const = 0;
  [[nodiscard]] virtual bool can_race(const LongScript& script, const Step& rare) const = 0;
  /// For `draw_race`.
  virtual void write_race(const TurningPoint& point, std::uint32_t threads,
                          std::uint32_t operations, StepMaker maker, Random& random,
                          Scenario& scenario) const = 0;
};

/// Makes and mends the scenarios of one structure. Most of it needs the structure to be testable.
class Family {
 public:
  explicit Family(const Capabilities& can) : can_(can) {}
  virtual ~Family() = default;

  /// Why no run could test anything, if that is so.
  [[nodiscard]] virtual std::optional<std::string> why_untestable() const = 0;
  /// Why one instance could not be checked phase by phase, if that is so.
  [[nodiscard]] virtual std::optional<std::string> why_not_soakable() const;
  /// The contents that a soak's next phase starts with, after these finished closing calls.
  [[nodiscard]] virtual std::vector<Entry> contents_after(
      std::span<const Operation> /*closing*/) const {
    return {};
  }

  /// What a round of this size is cut to, before the sizes that the user fixed.
  [[nodiscard]] virtual RoundSize affordable(const RoundSize& size) const { return size; }
  /// The most closing calls that each call of a thread adds to a generated round.
  [[nodiscard]] virtual std::size_t closing_calls_per_call() const { return 0; }
  /// Overwrites `scenario`. Returns the round's size, as `Model::describe_size` takes it.
  virtual std::size_t write_round(RoundDraft& draft, Scenario& scenario) const = 0;
  /// Null if only the model could say what a set-up leaves. A round then cannot start from a
  /// checkpoint either.
  [[nodiscard]] virtual const DeepRounds* deep_rounds() const { return nullptr; }

  /// What the scenario does that the structure forbids, in some schedule: "calls 'erase' ...".
  [[nodiscard]] virtual std::optional<std::string> broken_restriction(
      const Scenario& scenario) const;
  /// Once the shrinker has dropped or moved some calls, drops those that depended on them.
  virtual void mend(Scenario& /*scenario*/) const {}
  /// Gives one thread the calls of all, less those that it may not make.
  virtual void make_sequential(Scenario& scenario) const { merge_threads(scenario); }

  /// The model to read a recorded history with, to run its calls. Null leaves that to the file.
  [[nodiscard]] virtual const Model* model_for_recordings() const { return nullptr; }
  /// Gives a scenario from a file the closing calls that it lacks. Before it adds any, it calls
  /// `check`, which throws if the structure cannot run the rest.
  virtual void close(Scenario& /*scenario*/, const std::function<void()>& check) const { check(); }

 protected:
  [[nodiscard]] const Capabilities& can() const { return can_; }

 private:
  const Capabilities& can_;
};

/// `can` must outlive the result.
std::unique_ptr<Family> family_of(const Capabilities& can);

}  // namespace hindsight
