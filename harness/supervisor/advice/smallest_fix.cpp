#include "harness/supervisor/advice/smallest_fix.hpp"

#include <algorithm>
#include <tuple>

namespace hindsight {
namespace {

/// Of sets that are smaller than one from which no site can be dropped.
constexpr std::size_t most_smaller_sets = 150;

std::size_t sites_changed(const Fix& fix) {
  return static_cast<std::size_t>(
      std::ranges::count_if(fix, [](auto order) { return order.has_value(); }));
}

class FixSearch {
 public:
  FixSearch(std::span<const OrderSite> sites, const FixTest& test)
      : sites_(sites), test_(test), strongest_(strongest_fix(sites)) {}

  SmallestFix run() {
    std::optional<Fix> fix = best_single();
    if (!fix) {
      using enum OrderSite::Kind;
      Fix trimmed = without_needless_sites({new_fence, access, fence});
      // One new fence may do for many stronger accesses.
      if (sites_changed(trimmed) > 2 && std::ranges::count(sites_, new_fence, &OrderSite::kind) > 0)
        trimmed = std::ranges::min(trimmed, without_needless_sites({access, new_fence, fence}), {},
                                   sites_changed);
      fix = weakened(smaller_than(trimmed).value_or(trimmed));
    }
    return {std::move(*fix), is_complete_};
  }

 private:
  bool passes(const Fix& fix) {
    if (fix == strongest_) return true;
    if (sites_changed(fix) == 0 || std::ranges::count(failed_, fix) > 0) return false;
    const std::optional<bool> passed = test_(fix);
    is_complete_ = is_complete_ && passed.has_value();
    if (passed == false) failed_.push_back(fix);
    return passed.value_or(false);
  }

  /// Of several sites that would each do alone, one that needs no seq_cst is the cheapest to run.
  /// After that comes the order of OrderSite::Kind. After that the last release or the first
  /// acquire orders the most, and so may do for other scenarios.
  std::optional<Fix> best_single() {
    std::optional<Fix> best;
    std::pair<bool, OrderSite::Kind> best_cost;
    for (std::size_t site = 0; site < sites_.size(); ++site) {
      if (best && best_cost < std::pair(false, sites_[site].kind)) continue;
      Fix fix(sites_.size());
      fix[site] = strongest_[site];
      if (!passes(fix)) continue;
      fix = weakened(fix);
      const unsigned order = sites_[site].orders.at(fix[site].value());
      const std::pair cost{order == __ATOMIC_SEQ_CST, sites_[site].kind};
      if (!best || cost < best_cost || (cost == best_cost && order == __ATOMIC_RELEASE))
        std::tie(best, best_cost) = std::pair(fix, cost);
    }
    return best;
  }

  /// It tries to drop each kind of site in turn.
  Fix without_needless_sites(std::initializer_list<OrderSite::Kind> kinds) {
    Fix fix = strongest_;
    for (const OrderSite::Kind kind : kinds) {
      for (std::size_t site = 0; site < sites_.size(); ++site) {
        if (sites_[site].kind != kind) continue;
        fix[site].reset();
        if (!passes(fix)) fix[site] = strongest_[site];
      }
    }
    return fix;
  }

  /// No single site will do. Every set that passes has the sites that cannot be left out even when
  /// all others are at their strongest, so only the rest are chosen among.
  std::optional<Fix> smaller_than(const Fix& known) {
    if (sites_changed(known) <= 2) return std::nullopt;
    Fix needed(sites_.size());
    std::vector<std::size_t> others;
    for (std::size_t site = 0; site < sites_.size(); ++site) {
      Fix rest = strongest_;
      rest[site].reset();
      if (known[site] && !passes(rest)) {
        needed[site] = strongest_[site];
      } else {
        others.push_back(site);
      }
    }
    for (std::size_t more = 0; sites_changed(needed) + more < sites_changed(known); ++more) {
      if (auto fix = any_that_passes(needed, others, more)) return fix;
    }
    return std::nullopt;
  }

  std::optional<Fix> any_that_passes(const Fix& base, std::span<const std::size_t> others,
                                     std::size_t count) {
    std::vector<char> chosen(others.size());
    std::fill_n(chosen.begin(), count, 1);
    do {
      is_complete_ = is_complete_ && sets_tried_++ < most_smaller_sets;
      if (!is_complete_) break;
      Fix fix = base;
      for (std::size_t i = 0; i < others.size(); ++i) {
        if (chosen[i] != 0) fix[others[i]] = strongest_[others[i]];
      }
      if (passes(fix)) return fix;
    } while (std::prev_permutation(chosen.begin(), chosen.end()));
    return std::nullopt;
  }

  Fix weakened(Fix fix) {
    for (std::optional<std::size_t>& order : fix) {
      if (!order) continue;
      const std::size_t enough = *order;
      for (order = 0; *order < enough && !passes(fix);) ++*order;
    }
    return fix;
  }

  std::span<const OrderSite> sites_;
  const FixTest& test_;
  Fix strongest_;
  std::vector<Fix> failed_;
  std::size_t sets_tried_ = 0;
  bool is_complete_ = true;
};

}  // namespace

bool SmallestFix::is_worth_giving() const {
  constexpr std::size_t most_sites_if_cut_short = 6;
  return is_smallest || sites_changed(fix) <= most_sites_if_cut_short;
}

Fix strongest_fix(std::span<const OrderSite> sites) {
  Fix fix;
  for (const OrderSite& site : sites) fix.emplace_back(site.orders.size() - 1);
  return fix;
}

SmallestFix smallest_fix(std::span<const OrderSite> sites, const FixTest& test) {
  return FixSearch(sites, test).run();
}

}  // namespace hindsight
