// Prices in order, in pages with a lock each.
#pragma once

#include <array>
#include <map>
#include <mutex>

class PriceBook {
 public:
  void set(long id, long price) {
    Page& page = pages_.at(page_of(id));
    const std::lock_guard lock(page.mutex);
    page.prices[id] = price;
  }

  /// Visits the ids from `first` and below `end`, ascending. It locks one page at a time.
  template <class Visit>
  void for_range(long first, long end, Visit visit) {
    for (std::size_t number = page_of(first); number <= page_of(end); ++number) {
      Page& page = pages_.at(number);
      const std::lock_guard lock(page.mutex);
      for (auto row = page.prices.lower_bound(first); row != page.prices.lower_bound(end); ++row)
        visit(row->first, row->second);
    }
  }

 private:
  struct Page {
    std::mutex mutex;
    std::map<long, long> prices;
  };

  static std::size_t page_of(long id) { return id < 4 ? 0 : (id < 1000 ? 1 : 2); }

  std::array<Page, 3> pages_;
};
