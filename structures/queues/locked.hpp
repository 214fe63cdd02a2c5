// Two collections under one lock. A mutant replaces one of the steps that each names.
#pragma once

#include <condition_variable>
#include <functional>
#include <hindsight/adapter.hpp>
#include <list>
#include <mutex>
#include <optional>
#include <queue>

namespace hindsight::structures {

struct WaitingSteps {
  /// Each change may be what a different thread is waiting for.
  static void wake(std::condition_variable& waiters, bool /*is_first_change*/) {
    waiters.notify_one();
  }

  /// Another thread may get in between the wake-up and the lock, so it looks again.
  template <class IsReady>
  static void await(std::condition_variable& waiters, std::unique_lock<std::mutex>& lock,
                    const IsReady& is_ready) {
    while (!is_ready()) waiters.wait(lock);
  }
};

template <class Steps = WaitingSteps>
class BlockingQueue {
 public:
  static constexpr std::size_t capacity = 2;
  static constexpr Limits limits{.capacity = capacity};

  explicit BlockingQueue(const Config& config) : waits_(config.counter("waits")) {}

  bool push(Value value) {
    const std::lock_guard lock(mutex_);
    if (values_.size() == capacity) return false;
    add(value);
    return true;
  }

  std::optional<Value> pop() {
    const std::lock_guard lock(mutex_);
    return values_.empty() ? std::nullopt : std::optional(remove());
  }

  void wait_push(Value value) {
    std::unique_lock lock(mutex_);
    if (values_.size() == capacity) waits_.add();
    Steps::await(has_room_, lock, [this] { return values_.size() < capacity; });
    add(value);
  }

  Value wait_pop() {
    std::unique_lock lock(mutex_);
    if (values_.empty()) waits_.add();
    Steps::await(has_value_, lock, [this] { return !values_.empty(); });
    return remove();
  }

 private:
  void add(Value value) {
    values_.push_back(value);
    Steps::wake(has_value_, values_.size() == 1);
  }

  Value remove() {
    const Value value = values_.front();
    values_.pop_front();
    Steps::wake(has_room_, values_.size() == capacity - 1);
    return value;
  }

  std::mutex mutex_;
  std::condition_variable has_value_;
  std::condition_variable has_room_;
  std::list<Value> values_;
  Counter waits_;
};

struct LockedHeap {
  void push(Value value) {
    const std::lock_guard lock(mutex);
    heap.push(value);
  }

  std::optional<Value> pop() {
    const std::lock_guard lock(mutex);
    if (heap.empty()) return std::nullopt;
    const Value least = heap.top();
    heap.pop();
    return least;
  }

  std::mutex mutex;
  std::priority_queue<Value, std::vector<Value>, std::greater<>> heap;
};

}  // namespace hindsight::structures
