#include "striped_map.hpp"

StripedMap::Bucket& StripedMap::bucket_of(long key) {
  return buckets_[static_cast<std::size_t>(key) % buckets_.size()];
}

bool StripedMap::try_add(long key, long value) {
  Bucket& bucket = bucket_of(key);
  const std::lock_guard lock(bucket.mutex);
  return bucket.entries.emplace(key, value).second;
}

std::size_t StripedMap::remove(long key) {
  Bucket& bucket = bucket_of(key);
  const std::lock_guard lock(bucket.mutex);
  return bucket.entries.erase(key);
}

bool StripedMap::find(long key, long& value) {
  Bucket& bucket = bucket_of(key);
  const std::lock_guard lock(bucket.mutex);
  const auto entry = bucket.entries.find(key);
  if (entry == bucket.entries.end()) return false;
  value = entry->second;
  return true;
}
