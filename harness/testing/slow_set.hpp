// The base of the test structures.
#pragma once

#include <chrono>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <thread>

namespace hindsight::testing {

inline void nap(int microseconds = 50) {
  std::this_thread::sleep_for(std::chrono::microseconds(microseconds));
}

/// Correct. It sleeps in each insert, so operations overlap even on one busy core.
class SlowSet {
 public:
  bool insert(Key key) {
    nap();
    const std::lock_guard lock(mutex_);
    return keys_.insert(key).second;
  }

  bool erase(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.erase(key) == 1;
  }

  bool contains(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.contains(key);
  }

 private:
  std::mutex mutex_;
  std::set<Key> keys_;
};

}  // namespace hindsight::testing
