// oneTBB's concurrent containers. Only concurrent_hash_map may erase beside other operations.
#include <oneapi/tbb/concurrent_hash_map.h>
#include <oneapi/tbb/concurrent_set.h>
#include <oneapi/tbb/concurrent_unordered_map.h>

#include <hindsight/adapter.hpp>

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

struct TbbHashMap {
  using Map = tbb::concurrent_hash_map<Key, Value, TbbHash, EntryAllocator>;
  Map map;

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
};

struct TbbSet {
  tbb::concurrent_set<Key, std::less<>, std::allocator<Key>> set;

  bool insert(Key key) { return set.insert(key).second; }
  bool contains(Key key) const { return set.contains(key); }
};

/// Nothing guards a value once it is in, so there is no put.
struct TbbUnorderedMap {
  tbb::concurrent_unordered_map<Key, Value, TbbHash, std::equal_to<>, EntryAllocator> map;

  TbbUnorderedMap() : map(/*bucket_count=*/1) { map.max_load_factor(1); }

  bool insert(Key key, Value value) { return map.insert({key, value}).second; }
  bool contains(Key key) const { return map.contains(key); }

  std::optional<Value> get(Key key) const {
    const auto found = map.find(key);
    return found != map.end() ? std::optional(found->second) : std::nullopt;
  }
};

}  // namespace

HINDSIGHT_MAP(TbbHashMap, "library/tbb-hash-map", "oneTBB's concurrent_hash_map");
HINDSIGHT_SET(TbbSet, "library/tbb-set", "oneTBB's concurrent_set, without erase");
HINDSIGHT_MAP(TbbUnorderedMap, "library/tbb-unordered-map",
              "oneTBB's concurrent_unordered_map, without erase");

}  // namespace hindsight::structures
