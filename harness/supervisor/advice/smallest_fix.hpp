// Finds the fewest sites to strengthen, and the weakest order for each. It takes it that a failure
// which one set of orders allows is also allowed by any weaker set.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "harness/supervisor/advice/order_sites.hpp"

namespace hindsight {

/// For each site, an index into its `orders`, or nothing to leave it as it is.
using Fix = std::vector<std::optional<std::size_t>>;

/// Whether the scenario passes under the fix. Nothing if there was no time to tell.
using FixTest = std::function<std::optional<bool>(const Fix&)>;

Fix strongest_fix(std::span<const OrderSite> sites);

struct SmallestFix {
  Fix fix;  ///< It has passed the test.
  /// If not, the search was cut short, and a smaller or a weaker one may pass too.
  bool is_smallest = false;

  /// Not if the search was cut short with many sites left, which helps nobody.
  [[nodiscard]] bool is_worth_giving() const;
};

/// `strongest_fix` must have passed the test, and the empty fix failed it.
SmallestFix smallest_fix(std::span<const OrderSite> sites, const FixTest& test);

}  // namespace hindsight
