// One key of a map that ignores a put older than the stored version.
#pragma once

#include <optional>
#include <vector>

#include "checkers/history/key_history.hpp"
#include "checkers/search/problem.hpp"

namespace hindsight {

/// The state is the number of the put that is in force, or one more than the last for the start.
class VersionedMap final : public Problem {
 public:
  void load(const KeyHistory& key);

  /// Spares the search from choices that fail only much later. The stored version never falls, so:
  ///  - A put cannot go before the call of a get that found the key absent, or a lower version.
  ///  - A copy that a get returned, and only one put wrote, is written by that get's return and
  ///    by the deadline of anything with a higher version. No put replaces it before the get's
  ///    call.
  /// If it gives an operation, that one is a get whose copy cannot have been written in time.
  std::optional<std::uint32_t> look_ahead();

  State step(State state, std::uint32_t number, Time now) override;

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b,
                                     Time /*now*/) const override {
    return copies_[a].value == copies_[b].value && copies_[a].version == copies_[b].version;
  }

  [[nodiscard]] std::size_t bytes() const override {
    return copies_.size() * (sizeof(Interval) + sizeof(Copy));
  }

 private:
  /// What an operation wrote or returned.
  struct Copy {
    Atom value{};
    std::int64_t version = 0;
    bool is_read = false;
    Time not_before = earliest_time;
    Time held_until = earliest_time;
  };

  /// `group` has the operations on one copy.
  std::optional<std::uint32_t> tie_put_to_gets(std::span<Interval> group, Time deadline);

  std::vector<Copy> copies_;  // the last is the initial one
};

namespace models {

class VersionedMapModel final : public Model {
 public:
  constexpr VersionedMapModel()
      : Model({.name = "versioned-map",
               .description = "A map that ignores a put older than the stored version",
               .operations = signatures,
               .holds = Holds::versioned_value,
               .closing_reads = closing}) {}

  [[nodiscard]] std::unique_ptr<KeySolver> make_solver() const override;

 private:
  static constexpr std::array closing{OpKind::get};
  static constexpr std::array signatures{
      structure_operation(OpKind::put,
                          [](Signature& put) {
                            put.value = ArgumentKind::datum;
                            put.takes_version = true;
                            put.result = ResultType::none;
                          }),
      structure_operation(OpKind::get,
                          [](Signature& get) { get.result = ResultType::versioned_value; }),
  };
};

inline constexpr VersionedMapModel versioned_map;

}  // namespace models
}  // namespace hindsight
