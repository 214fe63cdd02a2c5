// libcuckoo's hash map. With one slot in a bucket, a few keys displace each other and double it.
#include <hindsight/adapter.hpp>
#include <libcuckoo/cuckoohash_map.hh>

#include "common/settings.hpp"
#include "library/any_key.hpp"

namespace hindsight::structures {
namespace {

class CuckooMap {
 public:
  static constexpr Limits limits = any_key;
  // lock_table and clear take every lock, whereas size only adds up their counters.
  static constexpr Promises promises{.exchange = Promise::atomic,
                                     .take = Promise::atomic,
                                     .get_or_insert = Promise::atomic,
                                     .erase_if = Promise::atomic,
                                     .entries = Promise::atomic,
                                     .size = Promise::alone,
                                     .clear = Promise::atomic};

  explicit CuckooMap(const Config& config) : map_(read_capacity(config, 1)) {
    map_.minimum_load_factor(0);  // or it throws when keys collide in a table that is nearly empty
  }

  bool insert(Key key, Value value) { return map_.insert(key, value); }
  bool put(Key key, Value value) { return map_.insert_or_assign(key, value); }
  bool erase(Key key) { return map_.erase(key); }
  bool contains(Key key) const { return map_.contains(key); }

  std::optional<Value> get(Key key) const {
    Value value = 0;
    return map_.find(key, value) ? std::optional(value) : std::nullopt;
  }

  bool cas(Key key, Value expect, Value value) {
    bool matched = false;
    map_.update_fn(key, [&](Value& locked) {
      matched = locked == expect;
      if (matched) locked = value;
    });
    return matched;
  }

  std::optional<Value> exchange(Key key, Value value) {
    std::optional<Value> old;
    map_.upsert(
        key, [&](Value& locked) { old = std::exchange(locked, value); }, value);
    return old;
  }

  Value get_or_insert(Key key, Value value) {
    Value held = value;
    map_.upsert(
        key, [&](const Value& locked) { held = locked; }, value);
    return held;
  }

  std::optional<Value> take(Key key) {
    std::optional<Value> old;
    map_.erase_fn(key, [&](const Value& locked) {
      old = locked;
      return true;
    });
    return old;
  }

  bool erase_if(Key key, Value expect) {
    bool matched = false;
    map_.erase_fn(key, [&](const Value& locked) { return matched = locked == expect; });
    return matched;
  }

  std::vector<std::pair<Key, Value>> entries() {
    const auto locked = map_.lock_table();
    return {locked.begin(), locked.end()};
  }

  [[nodiscard]] std::size_t size() const { return map_.size(); }
  void clear() { map_.clear(); }

 private:
  libcuckoo::cuckoohash_map<Key, Value, std::hash<Key>, std::equal_to<>,
                            std::allocator<std::pair<const Key, Value>>, /*SLOT_PER_BUCKET=*/1>
      map_;
};

}  // namespace

HINDSIGHT_MAP(CuckooMap, "library/libcuckoo",
              "libcuckoo's cuckoohash_map, with one slot in a bucket");

}  // namespace hindsight::structures
