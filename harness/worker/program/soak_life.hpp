// How long one instance lives under soak.
#pragma once

#include <cstdint>

namespace hindsight {

/// An instance that keeps all it ever allocated would fill the machine, and then take so long to
/// destroy that it seemed to hang. The first to grow too far sets the lifespan of the rest, since
/// they reuse its memory and so show no growth.
class SoakLife {
 public:
  static constexpr std::uint64_t growth_limit = std::uint64_t{512} << 20U;

  /// Counts a round, given the process's peak memory after it. True if it is the instance's last.
  bool ends_with_round(std::uint64_t peak_bytes) {
    if (first_peak_ == 0) first_peak_ = peak_bytes;
    ++age_;
    if (lifespan_ == 0 && peak_bytes > first_peak_ + growth_limit) lifespan_ = age_;
    if (age_ == lifespan_) age_ = 0;
    return is_new();
  }

  [[nodiscard]] bool is_new() const { return age_ == 0; }

 private:
  std::uint64_t first_peak_ = 0;
  std::uint64_t age_ = 0;
  std::uint64_t lifespan_ = 0;  // in rounds, or 0 for no limit
};

}  // namespace hindsight
