// hindsight run examples/tbb_hash_map.cpp -- -ltbb
#include <oneapi/tbb/concurrent_hash_map.h>

#include <hindsight/adapter.hpp>

using hindsight::Key, hindsight::Value;

struct TbbHashMap {
  using Map = tbb::concurrent_hash_map<Key, Value>;
  Map map;

  bool insert(Key key, Value value) { return map.insert({key, value}); }
  bool erase(Key key) { return map.erase(key); }
  bool contains(Key key) const { return map.count(key) == 1; }

  // An accessor holds the entry's lock for as long as it lives.
  bool put(Key key, Value value) {
    Map::accessor entry;
    const bool was_absent = map.insert(entry, key);
    entry->second = value;
    return was_absent;
  }

  std::optional<Value> get(Key key) const {
    Map::const_accessor entry;
    return map.find(entry, key) ? std::optional(entry->second) : std::nullopt;
  }

  bool cas(Key key, Value expect, Value value) {
    Map::accessor entry;
    if (!map.find(entry, key) || entry->second != expect) return false;
    entry->second = value;
    return true;
  }
};

HINDSIGHT_MAP(TbbHashMap, "tbb/concurrent-hash-map", "oneTBB's concurrent_hash_map");
