// Keeps the copies that merges have replaced and snapshots still need, as WiredTiger's store of
// that name does. The nodes then hold one copy of a key each, as in the papers.
#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <set>

#include "common/keys.hpp"
#include "multicopy/copies.hpp"

namespace hindsight::structures {

/// The newest copy of each key that is no newer than some time, of those that it is shown.
class CopiesAsOf {
 public:
  CopiesAsOf(const Keys& keys, std::size_t time) : keys_(keys), time_(time) {}

  [[nodiscard]] const Keys& keys() const { return keys_; }
  [[nodiscard]] std::size_t time() const { return time_; }

  void consider(const Copy& copy) {
    if (copy.time > time_ || !keys_.contains(copy.key)) return;
    Copy& newest = newest_[copy.key];
    if (newest.time < copy.time) newest = copy;
  }

  [[nodiscard]] std::vector<std::pair<Key, Value>> entries() const {
    std::vector<std::pair<Key, Value>> present;
    for (const auto& [key, copy] : newest_) {
      if (copy.value) present.emplace_back(key, *copy.value);
    }
    return present;
  }

 private:
  Keys keys_;
  std::size_t time_;
  std::map<Key, Copy> newest_;
};

/// A snapshot is a time. Its lock is taken last.
class HistoryStore {
 public:
  /// Call it before any upsert that is later than `time` can be merged.
  void hold(std::size_t time) {
    const std::lock_guard lock(mutex_);
    held_.insert(time);
    is_in_use_ = true;
  }

  void release(std::size_t time) {
    const std::lock_guard lock(mutex_);
    held_.erase(held_.find(time));
    is_in_use_ = !held_.empty();
    std::erase_if(replaced_, [&](const auto& entry) { return !is_needed(entry.second); });
  }

  /// Call it before `old` leaves its node, so that a reader who misses it there finds it here.
  void note_replaced(const Copy& old, std::size_t until) {
    if (!is_in_use_) return;
    const std::lock_guard lock(mutex_);
    if (is_needed({old, until})) replaced_.emplace(old.key, Replaced{old, until});
  }

  void show(CopiesAsOf& reader) {
    const std::lock_guard lock(mutex_);
    for (auto entry = replaced_.lower_bound(reader.keys().low);
         entry != replaced_.end() && entry->first <= reader.keys().high; ++entry) {
      if (reader.time() < entry->second.until) reader.consider(entry->second.copy);
    }
  }

 private:
  struct Replaced {
    Copy copy;
    std::size_t until = 0;  ///< The time of a newer copy.
  };

  [[nodiscard]] bool is_needed(const Replaced& replaced) const {
    const auto first = held_.lower_bound(replaced.copy.time);
    return first != held_.end() && *first < replaced.until;
  }

  std::mutex mutex_;
  std::atomic<bool> is_in_use_{false};
  std::multiset<std::size_t> held_;
  std::multimap<Key, Replaced> replaced_;
};

}  // namespace hindsight::structures
