#include <algorithm>
#include <hindsight/adapter.hpp>

#include "lru_cache.hpp"

using hindsight::Key, hindsight::Value;

struct Cache : LruCache {
  Cache() : LruCache(2) {}
};

struct CacheModel {
  std::vector<std::pair<Key, Value>> entries;  // the most recently used last

  std::optional<Value> get(Key key) {
    const auto found = std::ranges::find(entries, key, &std::pair<Key, Value>::first);
    if (found == entries.end()) return std::nullopt;
    std::rotate(found, found + 1, entries.end());
    return entries.back().second;
  }
  void put(Key key, Value value) {
    if (get(key)) entries.pop_back();
    entries.emplace_back(key, value);
    if (entries.size() > 2) entries.erase(entries.begin());
  }
  bool operator<(const CacheModel& other) const { return entries < other.entries; }
};

HINDSIGHT_OBJECT(Cache, CacheModel, "my/cache", HINDSIGHT_OPERATION(get, key),
                 HINDSIGHT_OPERATION(put, key, value));
