// A queue of jobs, as a user might have written it.
#pragma once

#include <cstdint>
#include <deque>
#include <mutex>

class JobQueue {
 public:
  void submit(std::int64_t job) {
    const std::lock_guard lock(mutex_);
    jobs_.push_back(job);
  }

  bool next(std::int64_t& job) {
    std::unique_lock lock(mutex_);
    if (jobs_.empty()) return false;
    job = jobs_.front();
#ifdef WITH_BUG
    lock.unlock();  // too early
    lock.lock();
#endif
    if (!jobs_.empty()) jobs_.pop_front();
    return true;
  }

 private:
  std::mutex mutex_;
  std::deque<std::int64_t> jobs_;
};
