// oneTBB's concurrent containers. Only concurrent_hash_map may erase beside other operations.
#include <oneapi/tbb/concurrent_hash_map.h>
#include <oneapi/tbb/concurrent_set.h>
#include <oneapi/tbb/concurrent_unordered_map.h>

#include <hindsight/adapter.hpp>

#include "library/any_key.hpp"
#include "library/colliding_hash.hpp"

namespace hindsight::structures {
namespace {

struct TbbHash {
  std::size_t operator()(Key key) const { return colliding_hash(key); }
  static std::size_t hash(Key key) { return colliding_hash(key); }
  static bool equal(Key a, Key b) { return a == b; }
};

// TBB's own allocator would hide from the harness that a node was freed, and make rounds slow.
using EntryAllocator = std::allocator<std::pair<const Key, Value>>;

using Listing = std::vector<std::pair<Key, Value>>;

struct TbbHashMap {
  using Map = tbb::concurrent_hash_map<Key, Value, TbbHash, EntryAllocator>;
  Map map;

  static constexpr Limits limits = any_key;
  // It cannot be traversed beside other operations.
  static constexpr Promises promises{.exchange = Promise::atomic,
                                     .take = Promise::atomic,
                                     .get_or_insert = Promise::atomic,
                                     .erase_if = Promise::atomic,
                                     .entries = Promise::alone,
                                     .size = Promise::weak,
                                     .clear = Promise::alone};

  [[nodiscard]] Listing entries() const { return {map.begin(), map.end()}; }
  [[nodiscard]] std::size_t size() const { return map.size(); }
  void clear() { map.clear(); }
  bool insert(Key key, Value value) { return map.emplace(key, value); }
  bool erase(Key key) { return map.erase(key); }
  bool contains(Key key) const { return map.count(key) == 1; }

  bool put(Key key, Value value) {
    Map::accessor locked;
    const bool added = map.insert(locked, {key, value});
    if (!added) locked->second = value;
    return added;
  }

  std::optional<Value> get(Key key) const {
    Map::const_accessor locked;
    if (!map.find(locked, key)) return std::nullopt;
    return locked->second;
  }

  bool cas(Key key, Value expect, Value value) {
    Map::accessor locked;
    const bool matches = map.find(locked, key) && locked->second == expect;
    if (matches) locked->second = value;
    return matches;
  }

  std::optional<Value> exchange(Key key, Value value) {
    Map::accessor locked;
    if (map.insert(locked, {key, value})) return std::nullopt;
    return std::exchange(locked->second, value);
  }

  Value get_or_insert(Key key, Value value) {
    Map::const_accessor locked;
    map.insert(locked, {key, value});
    return locked->second;
  }

  // Erasing through an accessor fails if another thread has unlinked that element, so both look
  // again.
  std::optional<Value> take(Key key) {
    for (Map::accessor locked; map.find(locked, key);) {
      const Value value = locked->second;
      if (map.erase(locked)) return value;
    }
    return std::nullopt;
  }

  bool erase_if(Key key, Value expect) {
    for (Map::accessor locked; map.find(locked, key) && locked->second == expect;) {
      if (map.erase(locked)) return true;
    }
    return false;
  }
};

struct TbbSet {
  tbb::concurrent_set<Key, std::less<>, std::allocator<Key>> set;

  static constexpr Limits limits = any_key;
  static constexpr Promises promises{.erase = Promise::alone,
                                     .lower_bound = Promise::weak,
                                     .scan = Promise::weak,
                                     .entries = Promise::weak,
                                     .size = Promise::weak,
                                     .clear = Promise::alone};

  bool insert(Key key) { return set.insert(key).second; }
  bool contains(Key key) const { return set.contains(key); }
  bool erase(Key key) { return set.unsafe_erase(key) == 1; }
  [[nodiscard]] std::size_t size() const { return set.size(); }
  void clear() { set.clear(); }

  [[nodiscard]] std::vector<Key> entries() const {
    std::vector<Key> keys;
    for (const Key key : set) keys.push_back(key);
    return keys;
  }

  [[nodiscard]] std::optional<Key> lower_bound(Key key) const {
    const auto least = set.lower_bound(key);
    return least != set.end() ? std::optional(*least) : std::nullopt;
  }

  [[nodiscard]] std::vector<Key> scan(Key from, Key to) const {
    std::vector<Key> keys;
    for (auto key = set.lower_bound(from); key != set.end() && *key < to; ++key)
      keys.push_back(*key);
    return keys;
  }
};

/// Nothing guards a value once it is in, so there is no put.
struct TbbUnorderedMap {
  tbb::concurrent_unordered_map<Key, Value, TbbHash, std::equal_to<>, EntryAllocator> map;

  static constexpr Limits limits = any_key;
  static constexpr Promises promises{.erase = Promise::alone,
                                     .get_or_insert = Promise::atomic,
                                     .entries = Promise::weak,
                                     .size = Promise::weak,
                                     .clear = Promise::alone};

  TbbUnorderedMap() : map(/*bucket_count=*/1) { map.max_load_factor(1); }

  bool insert(Key key, Value value) { return map.insert({key, value}).second; }
  bool contains(Key key) const { return map.contains(key); }
  bool erase(Key key) { return map.unsafe_erase(key) == 1; }
  Value get_or_insert(Key key, Value value) { return map.insert({key, value}).first->second; }
  [[nodiscard]] std::size_t size() const { return map.size(); }
  void clear() { map.clear(); }

  [[nodiscard]] Listing entries() const {
    Listing all;
    for (const auto& [key, value] : map) all.emplace_back(key, value);
    return all;
  }

  std::optional<Value> get(Key key) const {
    const auto found = map.find(key);
    return found != map.end() ? std::optional(found->second) : std::nullopt;
  }
};

}  // namespace

HINDSIGHT_MAP(TbbHashMap, "library/tbb-hash-map", "oneTBB's concurrent_hash_map");
HINDSIGHT_SET(TbbSet, "library/tbb-set", "oneTBB's concurrent_set");
HINDSIGHT_MAP(TbbUnorderedMap, "library/tbb-unordered-map", "oneTBB's concurrent_unordered_map");

}  // namespace hindsight::structures
