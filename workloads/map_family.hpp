// The scenarios of a map or a set. Its rounds, scripts, races and rules each have a source file.
#pragma once

#include "workloads/family.hpp"

namespace hindsight {

class MapFamily final : public Family, private DeepRounds {
 public:
  using Family::Family;

  [[nodiscard]] std::optional<std::string> why_untestable() const override;
  /// The closing reads must reveal all that later results depend on.
  [[nodiscard]] std::optional<std::string> why_not_soakable() const override;
  /// Where no operation could ever observe a value, any stands in for it.
  [[nodiscard]] std::vector<Entry> contents_after(
      std::span<const Operation> closing) const override;
  std::size_t write_round(RoundDraft& draft, Scenario& scenario) const override;
  [[nodiscard]] const DeepRounds* deep_rounds() const override { return this; }
  [[nodiscard]] std::optional<std::string> broken_restriction(
      const Scenario& scenario) const override;
  /// They are the structure's own reads, of every key unless it is a deep round that has some.
  void close(Scenario& scenario, const std::function<void()>& check) const override;

  /// Whether a key may be present before the set-up. Empty if none is.
  using MayBePresent = std::function<bool(std::int64_t key)>;

 private:
  [[nodiscard]] std::uint32_t most_keys() const override { return can().max_keys; }
  void write_script(std::uint32_t keys, std::uint64_t turn, Random& random,
                    LongScript& script) const override;
  [[nodiscard]] bool can_race(const LongScript& script, const Step& rare) const override;
  void write_race(const TurningPoint& point, std::uint32_t threads, std::uint32_t operations,
                  StepMaker maker, Random& random, Scenario& scenario) const override;

  /// Drops the calls that the structure does not allow. An insert that might not be unique becomes
  /// an erase or a read where it can. Of threads that add the same key, the first keeps its
  /// inserts.
  void keep_restrictions(Scenario& scenario, const MayBePresent& at_first = {}) const;
};

}  // namespace hindsight
