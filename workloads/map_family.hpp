// The scenarios of a map or a set. Its rounds, scripts, races and rules each have a source file.
#pragma once

#include "workloads/family.hpp"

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
  [[nodiscard]] std::uint32_t largest_script(std::uint32_t most_keys) const override {
    return std::max(most_keys, largest_full_script);
  }
  void write_script(const ScriptRecipe& recipe, Random& random, Script& script) const override;
  std::unique_ptr<RaceCalls> race_calls(const Target& target, std::uint32_t threads,
                                        Random& random) const override;
  [[nodiscard]] std::optional<OpKind> probe() const override;
  [[nodiscard]] std::optional<std::string> broken_restriction(
      const Scenario& scenario) const override;
  /// They are the structure's own reads, of every key unless it is a deep round that has some.
  void close(Scenario& scenario, const std::function<void()>& check) const override;

  /// Whether a key may be present before the set-up. Empty if none is.
  using MayBePresent = std::function<bool(std::int64_t key)>;

  /// Drops the calls that the structure does not allow. An insert that might not be unique becomes
  /// an erase or a read where it can. Of threads that add the same key, the first keeps its
  /// inserts.
  void keep_restrictions(Scenario& scenario, const MayBePresent& at_first = {}) const;
};

/// A call on `keys[index]`, where the structure holds `held`, or 0. An operation on several keys
/// reaches up to `reach` of them to each side, and one that expects a value is sometimes wrong.
Step draw_map_call(const Signature& operation, std::span<const std::int64_t> keys,
                   std::size_t index, std::size_t reach, std::int64_t held, StepMaker& maker,
                   Random& random);

}  // namespace hindsight
