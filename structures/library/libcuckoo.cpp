// libcuckoo's hash map. With one slot in a bucket, a few keys displace each other and double it.
#include <hindsight/adapter.hpp>
#include <libcuckoo/cuckoohash_map.hh>

#include "common/settings.hpp"

namespace hindsight::structures {
namespace {

class CuckooMap {
 public:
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

 private:
  libcuckoo::cuckoohash_map<Key, Value, std::hash<Key>, std::equal_to<>,
                            std::allocator<std::pair<const Key, Value>>, /*SLOT_PER_BUCKET=*/1>
      map_;
};

}  // namespace

HINDSIGHT_MAP(CuckooMap, "library/libcuckoo",
              "libcuckoo's cuckoohash_map, with one slot in a bucket");

}  // namespace hindsight::structures
