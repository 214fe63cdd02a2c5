// A sorted array of relaxed atomics under a sequence lock. A search takes no lock, and starts again
// if a write overlapped it.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <string>
#include <thread>

#include "common/invariants.hpp"
#include "common/request.hpp"
#include "weak/orders.hpp"

namespace hindsight::structures {

template <class Orders = SeqlockOrders>
class SeqlockMap {
 public:
  static constexpr Limits limits{.max_keys = 16};

  explicit SeqlockMap(const Config& config) : retries_(config.counter("search retries")) {}

  Outcome apply(const Request& request) {
    if (request.op == Op::search) return {search(request.key)};
    const std::uint64_t version = lock();
    std::atomic_thread_fence(Orders::before_writing);
    const Place place = find(request.key);
    const std::optional<Value> after = request.after(place.value);
    if (after && !place.value) open_gap(place.index);
    if (after) entries_.at(place.index).set(request.key, *after);
    if (!after && place.value) close_gap(place.index);
    version_.store(version + 2, Orders::unlock);
    return {place.value};
  }

  std::string validate() {
    return first_problem([&] {
      for (std::size_t i = 1; i < size_.load(relaxed); ++i) {
        const Key key = entries_.at(i).key.load(relaxed);
        require(entries_.at(i - 1).key.load(relaxed) < key, "the array is out of order", key);
      }
    });
  }

 private:
  static constexpr auto relaxed = std::memory_order_relaxed;

  struct Entry {
    std::atomic<Key> key{0};
    std::atomic<Value> value{0};

    void set(Key new_key, Value new_value) {
      key.store(new_key, relaxed);
      value.store(new_value, relaxed);
    }
    void copy(const Entry& other) { set(other.key.load(relaxed), other.value.load(relaxed)); }
  };

  /// Where a key is, or belongs.
  struct Place {
    std::size_t index = 0;
    std::optional<Value> value;
  };

  std::optional<Value> search(Key key) {
    for (;; retries_.add(), std::this_thread::yield()) {
      const std::uint64_t version = version_.load(Orders::first_look);
      if (version % 2 != 0) continue;
      const Place place = find(key);
      std::atomic_thread_fence(Orders::after_reading);
      if (version_.load(relaxed) == version) return place.value;
    }
  }

  /// Returns the even version that it found.
  std::uint64_t lock() {
    for (;; std::this_thread::yield()) {
      std::uint64_t version = version_.load(relaxed) / 2 * 2;
      if (version_.compare_exchange_weak(version, version + 1, std::memory_order_acquire, relaxed))
        return version;
    }
  }

  [[nodiscard]] Place find(Key key) const {
    const std::size_t size = size_.load(relaxed);
    for (std::size_t i = 0; i < size; ++i) {
      const Key there = entries_.at(i).key.load(relaxed);
      if (there == key) return {i, entries_.at(i).value.load(relaxed)};
      if (there > key) return {i};
    }
    return {size};
  }

  void open_gap(std::size_t index) {
    const std::size_t size = size_.load(relaxed);
    for (std::size_t i = size; i > index; --i) entries_.at(i).copy(entries_.at(i - 1));
    size_.store(size + 1, relaxed);
  }

  void close_gap(std::size_t index) {
    const std::size_t size = size_.load(relaxed);
    for (std::size_t i = index + 1; i < size; ++i) entries_.at(i - 1).copy(entries_.at(i));
    size_.store(size - 1, relaxed);
  }

  std::atomic<std::uint64_t> version_{0};  // odd while a writer holds the lock
  std::atomic<std::size_t> size_{0};
  std::array<Entry, limits.max_keys> entries_;
  Counter retries_;
};

}  // namespace hindsight::structures
