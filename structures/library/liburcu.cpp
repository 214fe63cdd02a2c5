// liburcu's resizable hash table. A thread must be registered, an operation must be inside a
// read-side section, and a node that was in the table may be freed only after a grace period.
#include <urcu/rculfhash.h>
#include <urcu/urcu-memb.h>

#include <hindsight/adapter.hpp>
#include <new>

#include "library/colliding_hash.hpp"

namespace hindsight::structures {
namespace {

struct ReadSection {
  ReadSection() { urcu_memb_read_lock(); }
  ReadSection(const ReadSection&) = delete;
  ReadSection& operator=(const ReadSection&) = delete;
  ~ReadSection() { urcu_memb_read_unlock(); }
};

/// Never changes once it is in the table.
struct RcuEntry : cds_lfht_node, rcu_head {
  RcuEntry(Key its_key, Value its_value)
      : cds_lfht_node{}, rcu_head{}, key(its_key), value(its_value) {
    cds_lfht_node_init(this);
  }

  Key key;
  Value value;
};

RcuEntry* entry_of(cds_lfht_node* node) {
  return static_cast<RcuEntry*>(node);
}

int has_key(cds_lfht_node* node, const void* key) {
  return entry_of(node)->key == *static_cast<const Key*>(key) ? 1 : 0;
}

void retire(cds_lfht_node* node) {
  urcu_memb_call_rcu(entry_of(node), [](rcu_head* head) { delete static_cast<RcuEntry*>(head); });
}

class RcuHashTable {
 public:
  static constexpr Promises promises{.exchange = Promise::atomic,
                                     .take = Promise::atomic,
                                     .get_or_insert = Promise::atomic,
                                     .entries = Promise::weak};

  static void start_thread() { urcu_memb_register_thread(); }
  static void stop_thread() { urcu_memb_unregister_thread(); }

  explicit RcuHashTable(const Config& config)
      : table_(cds_lfht_new_flavor(/*init_size=*/1, /*min_nr_alloc_buckets=*/1,
                                   /*max_nr_buckets=*/0, CDS_LFHT_AUTO_RESIZE, &urcu_memb_flavor,
                                   nullptr)),
        resizes_(config.counter("forced resizes")) {
    if (table_ == nullptr) throw std::bad_alloc();
  }
  RcuHashTable(const RcuHashTable&) = delete;
  RcuHashTable& operator=(const RcuHashTable&) = delete;

  ~RcuHashTable() {
    for_each([&](RcuEntry* entry) {
      if (cds_lfht_del(table_, entry) == 0) retire(entry);
    });
    // Outside a read-side section, since it waits for a resize, which may wait for readers.
    if (cds_lfht_destroy(table_, nullptr) != 0) std::abort();
  }

  bool insert(Key key, Value value) { return !add_if_absent(key, value); }
  bool put(Key key, Value value) { return !exchange(key, value); }
  bool erase(Key key) { return take(key).has_value(); }
  Value get_or_insert(Key key, Value value) { return add_if_absent(key, value).value_or(value); }

  std::optional<Value> exchange(Key key, Value value) {
    const ReadSection reading;
    cds_lfht_node* const old =
        cds_lfht_add_replace(table_, colliding_hash(key), has_key, &key, new RcuEntry(key, value));
    if (old == nullptr) return std::nullopt;
    retire(old);
    return entry_of(old)->value;
  }

  // Deleting and replacing name a node, not a key. They fail if that node has gone, though another
  // may hold the key by then, so both look again.
  std::optional<Value> take(Key key) {
    const ReadSection reading;
    cds_lfht_iter place{};
    for (RcuEntry* old = find(key, place); old != nullptr; old = find(key, place)) {
      if (cds_lfht_del(table_, old) != 0) continue;
      retire(old);
      return old->value;
    }
    return std::nullopt;
  }

  bool cas(Key key, Value expect, Value value) {
    auto* const fresh = new RcuEntry(key, value);
    const ReadSection reading;
    cds_lfht_iter place{};
    for (RcuEntry* old = find(key, place); old != nullptr; old = find(key, place)) {
      if (old->value != expect) break;
      if (cds_lfht_replace(table_, &place, colliding_hash(key), has_key, &key, fresh) != 0)
        continue;
      retire(old);
      return true;
    }
    delete fresh;
    return false;
  }

  std::optional<Value> get(Key key) const {
    const ReadSection reading;
    cds_lfht_iter place{};
    const RcuEntry* const found = find(key, place);
    return found != nullptr ? std::optional(found->value) : std::nullopt;
  }

  [[nodiscard]] std::vector<std::pair<Key, Value>> entries() const {
    std::vector<std::pair<Key, Value>> all;
    for_each([&](RcuEntry* entry) { all.emplace_back(entry->key, entry->value); });
    return all;
  }

  /// A table this small grows by itself, but never shrinks.
  bool maintain() {
    shrink_next_ = !shrink_next_;
    cds_lfht_resize(table_, shrink_next_ ? 8 : 1);
    resizes_.add();
    return false;
  }

 private:
  RcuEntry* find(Key key, cds_lfht_iter& place) const {
    cds_lfht_lookup(table_, colliding_hash(key), has_key, &key, &place);
    return entry_of(cds_lfht_iter_get_node(&place));
  }

  /// Gives the value that kept it out, if there was one.
  std::optional<Value> add_if_absent(Key key, Value value) {
    auto* const fresh = new RcuEntry(key, value);
    const ReadSection reading;
    cds_lfht_node* const held =
        cds_lfht_add_unique(table_, colliding_hash(key), has_key, &key, fresh);
    if (held == fresh) return std::nullopt;
    delete fresh;
    return entry_of(held)->value;
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    const ReadSection reading;
    cds_lfht_iter place{};
    for (cds_lfht_first(table_, &place); cds_lfht_iter_get_node(&place) != nullptr;
         cds_lfht_next(table_, &place))
      visit(entry_of(cds_lfht_iter_get_node(&place)));
  }

  cds_lfht* table_;
  Counter resizes_;
  bool shrink_next_ = false;
};

}  // namespace

HINDSIGHT_MAP(RcuHashTable, "library/liburcu-hash",
              "liburcu's cds_lfht. Precompiled: only real threads interleave its atomics");

}  // namespace hindsight::structures
