// A chained hash table with a fixed number of locks, each of which guards a stripe of the buckets.
// It doubles once it has more keys than buckets, and halves once it is sparse.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/invariants.hpp"
#include "common/request.hpp"
#include "full_size/hash.hpp"
#include "full_size/sizes.hpp"

namespace hindsight::structures {

/// Bucket `i` is in stripe `i % stripes.size()`. The stripes divide the least size, so a key stays
/// in one stripe. To change the number of buckets takes every lock.
struct StripedBuckets {
  using Entry = std::pair<Key, Value>;
  using Bucket = std::vector<Entry>;

  std::vector<std::mutex> stripes;
  std::vector<Bucket> buckets;

  [[nodiscard]] std::vector<std::unique_lock<std::mutex>> lock_all() {
    return {stripes.begin(), stripes.end()};
  }

  /// Empties the stripe's buckets in the upper half of the table into those in the lower half.
  void fold(std::size_t stripe) {
    const std::size_t half = buckets.size() / 2;
    for (std::size_t low = stripe; low < half; low += stripes.size()) {
      Bucket& high = buckets[low + half];
      buckets[low].insert(buckets[low].end(), high.begin(), high.end());
      high.clear();
    }
  }
};

struct ResizesUnderAllLocks {
  static void grow(StripedBuckets& table) {
    const auto locks = table.lock_all();
    std::vector<StripedBuckets::Bucket> larger(2 * table.buckets.size());
    for (const auto& bucket : table.buckets) {
      for (const auto& entry : bucket) larger[home_of(entry.first, larger.size())].push_back(entry);
    }
    table.buckets = std::move(larger);
  }

  static void shrink(StripedBuckets& table) {
    const auto locks = table.lock_all();
    for (std::size_t stripe = 0; stripe < table.stripes.size(); ++stripe) table.fold(stripe);
    table.buckets.resize(table.buckets.size() / 2);
  }
};

template <class Resizes = ResizesUnderAllLocks>
class StripedHash {
 public:
  explicit StripedHash(const Config& config)
      : least_buckets_(read_size(config, 256, 2)),
        sparse_ratio_(read_size(config, 8, 2)),
        grows_(config.counter("grows")),
        shrinks_(config.counter("shrinks")),
        table_{std::vector<std::mutex>(read_size(config, 16, 2)),
               std::vector<Bucket>(least_buckets_)} {}

  Outcome apply(const Request& request) {
    std::unique_lock lock(table_.stripes[home_of(request.key, table_.stripes.size())]);
    const Outcome outcome =
        apply_in_bucket(request, table_.buckets[home_of(request.key, table_.buckets.size())]);
    const bool ill_sized = request.op != Op::search && (crowded() || sparse());
    lock.unlock();
    if (ill_sized) resize();
    return outcome;
  }

  [[nodiscard]] std::string validate() const {
    std::size_t entries = 0;
    for (const Bucket& bucket : table_.buckets) entries += bucket.size();
    if (entries != size_) return "the table's count of its keys is wrong";
    return first_problem([&] {
      for (const Bucket& bucket : table_.buckets) check(bucket);
    });
  }

 private:
  using Entry = StripedBuckets::Entry;
  using Bucket = StripedBuckets::Bucket;

  Outcome apply_in_bucket(const Request& request, Bucket& bucket) {
    const auto entry = std::find_if(bucket.begin(), bucket.end(),
                                    [&](const Entry& held) { return held.first == request.key; });
    std::optional<Value> before;
    if (entry != bucket.end()) before = entry->second;
    const std::optional<Value> after = request.after(before);
    if (after == before) return {before};
    if (!after) {
      bucket.erase(entry);
      --size_;
    } else if (!before) {
      bucket.emplace_back(request.key, *after);
      ++size_;
    } else {
      entry->second = *after;
    }
    return {before};
  }

  void resize() {
    const std::lock_guard lock(resizing_);
    if (crowded()) {
      Resizes::grow(table_);
      grows_.add();
    } else if (sparse()) {
      Resizes::shrink(table_);
      shrinks_.add();
    }
  }

  // These two need a stripe's lock, or `resizing_`.
  [[nodiscard]] bool crowded() const { return size_ > table_.buckets.size(); }
  [[nodiscard]] bool sparse() const {
    return table_.buckets.size() > least_buckets_ && size_ * sparse_ratio_ < table_.buckets.size();
  }

  void check(const Bucket& bucket) const {
    for (auto entry = bucket.begin(); entry != bucket.end(); ++entry) {
      const Key key = entry->first;
      require(&table_.buckets[home_of(key, table_.buckets.size())] == &bucket,
              "a key is in the wrong bucket", key);
      require(std::none_of(bucket.begin(), entry,
                           [&](const Entry& earlier) { return earlier.first == key; }),
              "a key is stored twice", key);
    }
  }

  std::size_t least_buckets_;
  std::size_t sparse_ratio_;  ///< The table halves once it has more buckets than this to a key.
  Counter grows_;
  Counter shrinks_;
  StripedBuckets table_;
  std::atomic<std::size_t> size_{0};
  std::mutex resizing_;  ///< Taken before any stripe's lock.
};

}  // namespace hindsight::structures
