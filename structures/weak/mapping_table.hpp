// The Bw-tree's MappingTable, with no seq_cst.
#pragma once

#include "multicopy/bwtree_pages.hpp"
#include "weak/orders.hpp"

namespace hindsight::structures {

/// A page's id reaches another thread only in a record that `install` publishes. That orders all
/// that `add_page` did before it, so the new slot and its segment need no order of their own.
template <class Orders = PointerOrders>
class WeakMappingTable {
 public:
  explicit WeakMappingTable(const Config& config) : failed_cas_(config.counter("failed CAS")) {}

  PageId add_page(PageRecord base) {
    const PageId page = next_id_.fetch_add(1, relaxed);
    std::atomic<Segment*>& segment = segments_.at(segment_of(page));
    if (Segment* missing = nullptr; segment.load(std::memory_order_acquire) == nullptr) {
      Segment& fresh = storage_.make(Segment(first_segment << segment_of(page)));
      segment.compare_exchange_strong(missing, &fresh, std::memory_order_acq_rel);
    }
    slot(page).store(&records_.make(std::move(base)), relaxed);
    return page;
  }

  const PageRecord& read(PageId page) { return *slot(page).load(Orders::follow); }

  bool install(PageId page, const PageRecord* expected, PageRecord record) {
    const PageRecord* kept = &records_.make(std::move(record));
    if (slot(page).compare_exchange_weak(expected, kept, Orders::publish, relaxed)) return true;
    failed_cas_.add();
    return false;
  }

 private:
  using Segment = std::vector<std::atomic<const PageRecord*>>;
  static constexpr auto relaxed = std::memory_order_relaxed;
  static constexpr std::size_t first_segment = 8;

  static std::size_t segment_of(PageId page) {
    return static_cast<std::size_t>(
               std::bit_width(static_cast<std::size_t>(page) / first_segment + 1)) -
           1;
  }

  std::atomic<const PageRecord*>& slot(PageId page) {
    const std::size_t segment = segment_of(page);
    const std::size_t before = (first_segment << segment) - first_segment;
    return (*segments_.at(segment).load(relaxed))[static_cast<std::size_t>(page) - before];
  }

  Arena<PageRecord> records_;
  Arena<Segment> storage_;
  std::array<std::atomic<Segment*>, 32> segments_{};
  std::atomic<PageId> next_id_{0};
  Counter failed_cas_;
};

}  // namespace hindsight::structures
