#include <hindsight/adapter.hpp>

#include "striped_map.hpp"

using hindsight::Key, hindsight::Value;

struct MapAdapter {
  StripedMap map{2};  // few buckets, so that keys collide

  bool insert(Key key, Value value) { return map.try_add(key, value); }
  bool erase(Key key) { return map.remove(key) == 1; }
  std::optional<Value> get(Key key) {
    long value = 0;
    return map.find(key, value) ? std::optional(value) : std::nullopt;
  }
};
HINDSIGHT_MAP(MapAdapter, "my/map");
