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

/// Makes and mends the scenarios of one structure. Most of it needs the structure to be testable.
class Family {
 public:
  explicit Family(const Capabilities& can) : can_(can) {}
  virtual ~Family() = default;

  /// Why no run could test anything, if that is so.
  [[nodiscard]] virtual std::optional<std::string> why_untestable() const = 0;
  /// Why one instance could not be checked phase by phase, if that is so.
  [[nodiscard]] virtual std::optional<std::string> why_not_soakable() const;
  /// The contents that a soak's next phase starts with, after these finished closing calls. They
  /// have the atoms of those.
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

  /// The size of the largest script worth running, given the most keys that it may use.
  [[nodiscard]] virtual std::uint32_t largest_script(std::uint32_t /*most_keys*/) const {
    return largest_full_script;
  }
  /// Fills in an empty script.
  virtual void write_script(const ScriptRecipe& recipe, Random& random, Script& script) const = 0;
  /// Its arguments and `can` must outlive the result.
  virtual std::unique_ptr<RaceCalls> race_calls(const Target& target, std::uint32_t threads,
                                                Random& random) const = 0;
  /// The call that reads one key and changes nothing, if threads may make one.
  [[nodiscard]] virtual std::optional<OpKind> probe() const { return std::nullopt; }
  /// Whether `Contents` and the results tell what a set-up leaves, so that a history can start
  /// after it.
  [[nodiscard]] virtual bool has_known_contents() const { return true; }

  /// What the scenario does that the structure forbids, in some schedule: "calls 'erase' ...".
  [[nodiscard]] virtual std::optional<std::string> broken_restriction(
      const Scenario& scenario) const;
  /// Once the shrinker has dropped or moved some calls, drops those that depended on them.
  virtual void mend(Scenario& /*scenario*/) const {}
  /// Gives one thread the calls of all, less those that it may not make.
  virtual void make_sequential(Scenario& scenario) const {
    merge_threads(scenario);
    mend(scenario);
  }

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

/// "calls 'erase', which the structure lacks"
std::optional<std::string> call_that_is_lacking(const Scenario& scenario, const Capabilities& can);

/// `can` must outlive the result.
std::unique_ptr<Family> family_of(const Capabilities& can);

}  // namespace hindsight
