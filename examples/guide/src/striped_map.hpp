// A hash map with a lock for each bucket.
#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <vector>

class StripedMap {
 public:
  explicit StripedMap(std::size_t buckets) : buckets_(buckets) {}

  bool try_add(long key, long value);
  std::size_t remove(long key);
  bool find(long key, long& value);

 private:
  struct Bucket {
    std::mutex mutex;
    std::map<long, long> entries;
  };

  Bucket& bucket_of(long key);

  std::vector<Bucket> buckets_;
};
