// Values that one process writes while another may be reading them. Each starts as zero bytes.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>
#include <span>
#include <string_view>

namespace hindsight {

/// Text of a bounded length, which can be set in a signal handler.
template <std::size_t Capacity>
class FixedText {
 public:
  void set(std::string_view text) { size_ = text.copy(bytes_.data(), Capacity); }
  [[nodiscard]] std::string_view get() const { return {bytes_.data(), std::min(size_, Capacity)}; }

 private:
  std::size_t size_;
  std::array<char, Capacity> bytes_;
};

/// A count with one writer, which others may read at any time.
class SharedCount {
 public:
  [[nodiscard]] std::uint64_t get() const { return value_.load(std::memory_order_relaxed); }
  void set(std::uint64_t value) { value_.store(value, std::memory_order_relaxed); }
  void add(std::uint64_t amount) { set(get() + amount); }
  void raise_to(std::uint64_t value) { set(std::max(get(), value)); }
  /// For the rare count with several writers.
  void add_atomically(std::uint64_t amount) { value_.fetch_add(amount, std::memory_order_relaxed); }

 private:
  std::atomic<std::uint64_t> value_;
};

/// A list with one writer, which others read once it is at rest.
template <class Item, std::size_t Capacity>
class SharedList {
 public:
  /// False if it is full.
  bool add(const Item& item) {
    if (size_ >= Capacity) return false;
    items_[size_++] = item;
    return true;
  }
  [[nodiscard]] std::span<Item> get() { return {items_.data(), std::min(size_, Capacity)}; }
  [[nodiscard]] std::span<const Item> get() const {
    return {items_.data(), std::min(size_, Capacity)};
  }

 private:
  std::size_t size_;
  std::array<Item, Capacity> items_;
};

}  // namespace hindsight
