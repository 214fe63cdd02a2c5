// A lock-free Bw-tree, which sections 10.5 and 11.1 of Patel's dissertation leave open.
//
// Every change is one CAS in the mapping table. A split is a B-link split: a split delta sends the
// upper keys to a new right sibling, and a later delta tells the parent. A thread that stalls
// between the two blocks no one, since searches follow the link. Pages never merge.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/graph.hpp"
#include "common/hint.hpp"
#include "common/request.hpp"
#include "common/scans.hpp"
#include "common/settings.hpp"
#include "multicopy/bwtree_pages.hpp"

namespace hindsight::structures {

template <class Table = MappingTable>
class BwTree {
 public:
  explicit BwTree(const Config& config)
      : capacity_(read_capacity(config, 2)),
        table_(config),
        consolidations_(config.counter("consolidations")),
        splits_(config.counter("splits")),
        root_splits_(config.counter("root splits")),
        links_followed_(config.counter("links followed")) {}

  Outcome apply(const Request& request) {
    for (;;) {
      const Page leaf = find_page(request.key, 0);
      const std::optional<Value> before = leaf.newest->value_of(request.key);
      const std::optional<Value> after = request.after(before);
      if (after == before) return {before};
      if (!prepend(leaf, {request.key, after})) continue;
      // The maintenance thread gets the first chance, but there may be none.
      const std::size_t deltas = leaf.newest->deltas + 1;
      if (deltas == capacity_) hint_.leave(request.key);
      if (deltas > capacity_) reorganise(request.key);
      return {before};
    }
  }

  /// Leaf by leaf. A record's entries and its range are of one instant.
  void collect(Collection& collection) {
    while (!collection.is_done()) {
      const PageRecord& leaf = *find_page(collection.rest().low, 0).newest;
      for (const Copy& entry : leaf.flattened()) collection.offer(entry.key, entry.value.value());
      collection.pass(leaf.header.range.high);
    }
  }

  bool maintain() {
    const std::optional<Key> key = hint_.take();
    if (key) reorganise(*key);
    return key.has_value();
  }

  /// With its chains flattened the tree is a B-link tree, so it has the single-copy invariants.
  std::string validate() {
    return first_problem([&] {
      Graph graph;
      std::vector<PageId> waiting{root_};
      while (!waiting.empty()) {
        const PageRecord& page = table_.read(waiting.back());
        waiting.pop_back();
        if (!graph.has(&page)) graph.add(&page, shape(page, waiting));
      }
      graph.compute_insets(&table_.read(root_));
      graph.check_contents_within_keysets();
    });
  }

  Table& table() { return table_; }

 private:
  struct Page {
    PageId id = 0;
    const PageRecord* newest = nullptr;
  };

  /// The page on that level whose range has the key.
  Page find_page(Key key, int level) {
    for (PageId id = root_;;) {
      const PageRecord& page = table_.read(id);
      if (key > page.header.range.high) {
        links_followed_.add();
        id = page.header.right.value();
      } else if (page.header.level > level) {
        id = page.child_for(key);
      } else {
        return {id, &page};
      }
    }
  }

  bool prepend(const Page& page, const Copy& entry) {
    return table_.install(page.id, page.newest, {page.newest->header, {entry}, page.newest});
  }

  /// Consolidates the key's leaf, splits it if it is too large, and so on upwards. A lost race ends
  /// the work, which the next writer will take up.
  void reorganise(Key key) {
    for (int level = 0;; ++level) {
      Page page = find_page(key, level);
      if (page.newest->deltas > 0 && !consolidate(page)) return;
      page = find_page(key, level);
      const Copies entries = page.newest->flattened();
      // An inner page needs four entries to give each half two children.
      if (entries.size() <= (level == 0 ? capacity_ : capacity_ + 1)) return;
      if (page.id == root_) return split_root(page, entries);
      if (!split(page, entries)) return;
    }
  }

  bool consolidate(const Page& page) {
    if (!table_.install(page.id, page.newest, {page.newest->header, page.newest->flattened()})) {
      return false;
    }
    consolidations_.add();
    return true;
  }

  /// Copies the upper half to a new page, and gives the header that the lower half is left with.
  PageHeader add_right_sibling(const PageHeader& header, const Copies& entries) {
    const auto middle = entries.begin() + std::ssize(entries) / 2;
    const PageId right =
        table_.add_page({{header.level, header.range & Keys::from(middle->key), header.right},
                         Copies(middle, entries.end())});
    return {header.level, header.range & Keys::below(middle->key), right};
  }

  bool split(const Page& page, const Copies& entries) {
    const PageHeader left = add_right_sibling(page.newest->header, entries);
    if (!table_.install(page.id, page.newest, {left, {}, page.newest})) return false;
    splits_.add();
    const Copy index_entry{left.range.high + 1, left.right};
    while (!prepend(find_page(index_entry.key, left.level + 1), index_entry)) {
    }
    return true;
  }

  /// The root keeps its id, so both halves move to new pages.
  void split_root(const Page& root, const Copies& entries) {
    const PageHeader left = add_right_sibling(root.newest->header, entries);
    const Key separator = left.range.high + 1;
    const PageId left_id = table_.add_page({left, {entries.begin(), place_of(entries, separator)}});
    const Copies children{{lowest_key, left_id}, {separator, left.right}};
    if (table_.install(root_, root.newest, {{left.level + 1}, children})) root_splits_.add();
  }

  /// Also adds the page's successors to `waiting`.
  Shape shape(const PageRecord& page, std::vector<PageId>& waiting) {
    const Keys& range = page.header.range;
    require(page.header.right || range.high == highest_key,
            "a page has no link to the keys above its range", range.high);
    Shape shape;
    const auto add_edge = [&](PageId target, Keys edgeset) {
      waiting.push_back(target);
      shape.edges.push_back({&table_.read(target), edgeset});
    };
    const Copies entries = page.flattened();
    for (std::size_t i = 0; i < entries.size(); ++i) {
      if (page.header.level == 0) {
        shape.contents.push_back(entries[i].key);
      } else {
        const Key high = i + 1 < entries.size() ? entries[i + 1].key - 1 : range.high;
        add_edge(*entries[i].value, {entries[i].key, high});
      }
    }
    if (page.header.right) add_edge(*page.header.right, Keys::above(range.high));
    return shape;
  }

  std::size_t capacity_;  ///< Of a leaf, and of a chain of deltas.
  Table table_;
  const PageId root_ = table_.add_page({});
  Hint hint_;
  Counter consolidations_;
  Counter splits_;
  Counter root_splits_;
  Counter links_followed_;
};

}  // namespace hindsight::structures
