// Shares a controlled worker's work among the sources of rounds, by their weights. Work is counted
// in units of about one memory access and not in time, so that a seed decides the whole search.
#pragma once

#include <array>
#include <cstdint>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/round_sources.hpp"

namespace hindsight {

/// Scripts, set-ups, probes and teardowns only serve the races. For each of those, races get this
/// many times its work, so that it stays a small part.
inline constexpr std::uint64_t races_per_overhead = 4;

class Ledger {
 public:
  /// Only the sources that suit the job get work.
  explicit Ledger(const RoundsJob& job);

  [[nodiscard]] bool has_weight(Source source) const { return account(source).weight > 0; }
  void charge(Source source, std::uint64_t work) { account(source).work += work; }

  /// The one that has had least for its weight, of those from `first` to `last` but the dives. It
  /// is `first` if none has a weight.
  [[nodiscard]] Source neediest(Source first, Source last) const;
  /// Whether `source` has had less for its weight than `other`.
  [[nodiscard]] bool is_behind(Source source, Source other) const;
  /// Likewise for the races together.
  [[nodiscard]] bool are_races_behind(Source other) const;
  /// Whether dives are behind the scenarios that they come from, of which one is of this source.
  [[nodiscard]] bool wants_dives(Source source) const {
    return source == Source::scenarios
               ? is_behind(Source::dives, source)
               : account(Source::dives).weight > 0 && !are_races_behind(Source::dives);
  }

 private:
  struct Account {
    std::uint64_t weight = 0;
    std::uint64_t work = 0;

    [[nodiscard]] bool is_behind(const Account& other) const {
      return weight > 0 && (other.weight == 0 || work * other.weight < other.work * weight);
    }
  };

  [[nodiscard]] const Account& account(Source source) const {
    return accounts_.at(static_cast<std::size_t>(source));
  }
  Account& account(Source source) { return accounts_.at(static_cast<std::size_t>(source)); }

  std::array<Account, round_sources.size()> accounts_;
};

}  // namespace hindsight
