// The scenarios of a map or a set. Its rounds, scripts, races and rules each have a source file.
#pragma once

#include "workloads/family.hpp"
#include "workloads/presence_rules.hpp"

namespace hindsight {

class MapFamily final : public Family {
 public:
  using Family::Family;

  [[nodiscard]] std::optional<std::string> why_untestable() const override;
  /// The closing reads must reveal all that later results depend on.
  [[nodiscard]] std::optional<std::string> why_not_soakable() const override;
  /// Where no operation could ever observe a value, any stands in for it.
  [[nodiscard]] std::vector<Entry> contents_after(
      std::span<const Operation> closing) const override;
  std::size_t write_round(RoundDraft& draft, Scenario& scenario) const override;
  [[nodiscard]] std::uint32_t largest_script(std::uint32_t most_keys) const override;
  void write_script(const ScriptRecipe& recipe, Random& random, Script& script) const override;
  std::unique_ptr<RaceCalls> race_calls(const Target& target, std::uint32_t threads,
                                        Random& random) const override;
  [[nodiscard]] std::optional<OpKind> probe() const override;
  [[nodiscard]] std::optional<std::string> broken_restriction(
      const Scenario& scenario) const override;
  [[nodiscard]] bool has_known_contents() const override;
  void mend(Scenario& scenario) const override;
  /// They are the structure's own reads, of every key unless it is a deep round that has some.
  void close(Scenario& scenario, const std::function<void()>& check) const override;

  /// Drops the calls that the structure does not allow, or changes them to ones that it does.
  void keep_restrictions(Scenario& scenario, const PresenceOf& at_first = {}) const;
};

}  // namespace hindsight
