// A cache that evicts the entry that was least recently used, as a user might have written it.
#pragma once

#include <cstdint>
#include <list>
#include <mutex>
#include <optional>
#include <unordered_map>

class LruCache {
 public:
  explicit LruCache(std::size_t capacity) : capacity_(capacity) {}

  std::optional<std::int64_t> get(std::int64_t key) {
    std::unique_lock lock(mutex_);
    const auto found = index_.find(key);
    if (found == index_.end()) return std::nullopt;
    const std::int64_t value = found->second->second;
#ifdef WITH_BUG
    lock.unlock();  // so the entry may be evicted before it counts as used
    lock.lock();
#endif
    touch(key);
    return value;
  }

  void put(std::int64_t key, std::int64_t value) {
    const std::lock_guard lock(mutex_);
    if (!touch(key)) index_[key] = entries_.emplace(entries_.begin(), key, value);
    entries_.front().second = value;
    if (entries_.size() <= capacity_) return;
    index_.erase(entries_.back().first);
    entries_.pop_back();
  }

 private:
  using Entries = std::list<std::pair<std::int64_t, std::int64_t>>;

  bool touch(std::int64_t key) {
    const auto found = index_.find(key);
    if (found != index_.end()) entries_.splice(entries_.begin(), entries_, found->second);
    return found != index_.end();
  }

  std::size_t capacity_;
  std::mutex mutex_;
  Entries entries_;  // the most recently used first
  std::unordered_map<std::int64_t, Entries::iterator> index_;
};
