// A std::map behind one mutex, with every operation that a map can have, and faults in the newer
// ones.
#include <atomic>
#include <hindsight/adapter.hpp>
#include <map>
#include <mutex>

namespace hindsight::structures {
namespace {

class LockedOrderedMap {
 public:
  using Listing = std::vector<std::pair<Key, Value>>;

  static constexpr Promise atomic = Promise::atomic;
  static constexpr Promises promises{atomic, atomic, atomic, atomic, atomic, atomic,
                                     atomic, atomic, atomic, atomic, atomic};

  bool put(Key key, Value value) { return !exchange(key, value); }
  bool erase(Key key) { return take(key).has_value(); }

  std::optional<Value> get(Key key) {
    const std::lock_guard lock(mutex_);
    return value_of(key);
  }

  std::optional<Value> exchange(Key key, Value value) {
    const std::lock_guard lock(mutex_);
    const std::optional<Value> old = value_of(key);
    rows_[key] = value;
    return old;
  }

  std::optional<Value> take(Key key) {
    const std::lock_guard lock(mutex_);
    const std::optional<Value> old = value_of(key);
    rows_.erase(key);
    return old;
  }

  Value get_or_insert(Key key, Value value) {
    const std::lock_guard lock(mutex_);
    return rows_.emplace(key, value).first->second;
  }

  bool erase_if(Key key, Value expect) {
    const std::lock_guard lock(mutex_);
    return value_of(key) == expect && rows_.erase(key) == 1;
  }

  std::optional<Key> lower_bound(Key key) {
    const std::lock_guard lock(mutex_);
    const auto row = rows_.lower_bound(key);
    return row != rows_.end() ? std::optional(row->first) : std::nullopt;
  }

  std::optional<Key> take_min() {
    const std::lock_guard lock(mutex_);
    return rows_.empty() ? std::nullopt : std::optional(rows_.extract(rows_.begin()).key());
  }

  Listing scan(Key from, Key to) {
    const std::lock_guard lock(mutex_);
    return {rows_.lower_bound(from), rows_.lower_bound(to)};
  }

  Listing entries() {
    const std::lock_guard lock(mutex_);
    return {rows_.begin(), rows_.end()};
  }

  std::size_t size() {
    const std::lock_guard lock(mutex_);
    return rows_.size();
  }

  void clear() {
    const std::lock_guard lock(mutex_);
    rows_.clear();
  }

 private:
  [[nodiscard]] std::optional<Value> value_of(Key key) const {
    const auto row = rows_.find(key);
    return row != rows_.end() ? std::optional(row->second) : std::nullopt;
  }

  std::mutex mutex_;
  std::map<Key, Value> rows_;
};

/// The fault: another thread can put the key between the look and the write.
struct LooksThenInserts : LockedOrderedMap {
  Value get_or_insert(Key key, Value value) {
    if (const std::optional<Value> held = get(key)) return *held;
    put(key, value);
    return value;
  }
};

/// The fault: a lower key can be added, and seen, between finding the least and erasing it.
struct PeeksThenTakes : LockedOrderedMap {
  std::optional<Key> take_min() {
    for (;;) {
      const std::optional<Key> least = lower_bound(0);
      if (!least || erase(*least)) return least;
    }
  }
};

/// The fault: the count changes only after the map has, so it is exact only at rest.
class CountsAfterwards {
 public:
  static constexpr Promises promises{.size = Promise::atomic};

  bool put(Key key, Value value) {
    const bool added = map_.put(key, value);
    if (added) ++count_;
    return added;
  }

  bool erase(Key key) {
    const bool erased = map_.erase(key);
    if (erased) --count_;
    return erased;
  }

  std::optional<Value> get(Key key) { return map_.get(key); }
  std::size_t size() { return static_cast<std::size_t>(std::max(count_.load(), 0)); }

 private:
  LockedOrderedMap map_;
  std::atomic<int> count_{0};
};

}  // namespace

HINDSIGHT_MAP(LockedOrderedMap, "baseline/ordered-map",
              "std::map behind one mutex, with scans and the like");
HINDSIGHT_MAP(LooksThenInserts, "mutant/baseline-look-then-insert",
              "get_or_insert looks, then takes the lock again to put");
HINDSIGHT_MAP(PeeksThenTakes, "mutant/baseline-peek-then-take",
              "take_min finds the least key, then takes the lock again to erase it");
HINDSIGHT_MAP(CountsAfterwards, "mutant/baseline-late-count",
              "Promises an atomic size, and counts outside the lock");

}  // namespace hindsight::structures
