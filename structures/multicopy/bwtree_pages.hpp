// The pages of a Bw-tree. A page is a chain of immutable records, newest first, which ends in a
// base. It is a small multicopy structure of its own: a key's first copy is the one that counts.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "common/arena.hpp"
#include "common/keys.hpp"
#include "multicopy/copies.hpp"

namespace hindsight::structures {

using PageId = Value;

/// What a page is as of one record. Each record carries it, so no one walks the chain to learn it.
struct PageHeader {
  int level = 0;  ///< 0 for a leaf.
  Keys range;
  std::optional<PageId> right;  ///< Serves the keys above the range.
};

/// A base has any number of entries, an update delta one, and a split delta only a new header. An
/// inner page's entry maps the lowest key of a child to its id.
struct PageRecord {
  PageHeader header;
  Copies entries;
  const PageRecord* older = nullptr;
  std::size_t deltas = older != nullptr ? older->deltas + 1 : 0;

  [[nodiscard]] std::optional<Value> value_of(Key key) const {
    for (const PageRecord* record = this; record != nullptr; record = record->older) {
      if (const Copy* copy = find_in_sorted(record->entries, key)) return copy->value;
    }
    return std::nullopt;
  }

  /// The key is in the range of this inner page, whose first entry has the range's lowest key.
  [[nodiscard]] PageId child_for(Key key) const {
    Copy floor{lowest_key};
    for (const PageRecord* record = this; record != nullptr; record = record->older) {
      for (const Copy& entry : record->entries) {
        if (floor.key <= entry.key && entry.key <= key) floor = entry;
      }
    }
    return floor.value.value();
  }

  /// The entries that count, sorted.
  [[nodiscard]] Copies flattened() const {
    Copies live = older != nullptr ? older->flattened() : Copies{};
    for (const Copy& entry : entries) put_in_sorted(live, entry);
    std::erase_if(live,
                  [&](const Copy& entry) { return !entry.value || entry.key > header.range.high; });
    return live;
  }
};

/// Maps a page's id to its newest record. It grows by segments, each twice the size of the last.
class MappingTable {
 public:
  explicit MappingTable(const Config& config) : failed_cas_(config.counter("failed CAS")) {}

  /// Ids count from 0. No other thread knows this one until a record that names it is installed.
  PageId add_page(PageRecord base) {
    const PageId page = next_id_.fetch_add(1, std::memory_order_relaxed);
    std::atomic<Segment*>& segment = segments_.at(segment_of(page));
    if (Segment* missing = nullptr; segment.load() == nullptr) {
      Segment& fresh = storage_.make(Segment(first_segment << segment_of(page)));
      segment.compare_exchange_strong(missing, &fresh);
    }
    slot(page).store(&keep(std::move(base)));
    return page;
  }

  const PageRecord& read(PageId page) { return *slot(page).load(); }

  /// Fails unless `expected` is still the page's newest record.
  bool install(PageId page, const PageRecord* expected, PageRecord record) {
    if (slot(page).compare_exchange_strong(expected, &keep(std::move(record)))) return true;
    failed_cas_.add();
    return false;
  }

 protected:
  const PageRecord& keep(PageRecord record) { return records_.make(std::move(record)); }

  std::atomic<const PageRecord*>& slot(PageId page) {
    const std::size_t segment = segment_of(page);
    return (*segments_.at(segment).load())[position_of(page) - (first_segment << segment)];
  }

 private:
  using Segment = std::vector<std::atomic<const PageRecord*>>;
  static constexpr std::size_t first_segment = 8;

  static std::size_t position_of(PageId page) {
    return static_cast<std::size_t>(page) + first_segment;
  }

  static std::size_t segment_of(PageId page) {
    return static_cast<std::size_t>(std::bit_width(position_of(page) / (2 * first_segment)));
  }

  Arena<PageRecord> records_;
  Arena<Segment> storage_;
  std::array<std::atomic<Segment*>, 32> segments_{};
  std::atomic<PageId> next_id_{0};
  Counter failed_cas_;
};

}  // namespace hindsight::structures
