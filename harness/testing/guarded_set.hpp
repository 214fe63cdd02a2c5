// A set behind any lock, for the controlled scheduler's tests.
#pragma once

#include <algorithm>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <utility>
#include <vector>

namespace hindsight::testing {

/// Correct if the lock is. With `--set broken=1`, insert drops the lock between its test and its
/// act.
template <class Lock>
class GuardedSet {
 public:
  explicit GuardedSet(const Config& config) : broken_(config.integer("broken", 0) == 1) {}

  bool insert(Key key) {
    std::unique_lock guard(lock_);
    if (is_listed(key)) return false;
    if (broken_) {
      guard.unlock();
      guard.lock();
    }
    keys_.push_back(key);
    return true;
  }

  bool erase(Key key) {
    const std::lock_guard guard(lock_);
    return std::erase(keys_, key) > 0;
  }

 private:
  bool is_listed(Key key) const {
    return std::find(keys_.begin(), keys_.end(), key) != keys_.end();
  }

  bool broken_;
  Lock lock_;
  std::vector<Key> keys_;
};

}  // namespace hindsight::testing
