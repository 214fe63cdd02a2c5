// A set whose readers each lock a mutex of their own, and whose writers lock them all.
#pragma once

#include <array>
#include <cstddef>
#include <mutex>
#include <set>

class ReadMostlySet {
 public:
  static constexpr int most_threads = 8;

  /// A thread must attach, with a number that no other has, before it uses any set.
  static void attach(int thread) { own_number = static_cast<std::size_t>(thread); }
  static void detach() { own_number = most_threads; }

  bool add(long key) {
    for (std::mutex& mutex : mutexes_) mutex.lock();
    const bool added = keys_.insert(key).second;
    for (std::mutex& mutex : mutexes_) mutex.unlock();
    return added;
  }

  bool has(long key) {
    const std::lock_guard lock(mutexes_.at(own_number));
    return keys_.find(key) != keys_.end();
  }

 private:
  static inline thread_local std::size_t own_number = most_threads;
  std::array<std::mutex, most_threads> mutexes_;
  std::set<long> keys_;
};
