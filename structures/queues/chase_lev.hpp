// From Chase and Lev, "Dynamic Circular Work-Stealing Deque", with the orders of "Correct and
// Efficient Work-Stealing for Weak Memory Models". It holds the positions from top up to bottom.
#pragma once

#include <atomic>
#include <hindsight/adapter.hpp>
#include <optional>
#include <vector>

#include "common/arena.hpp"
#include "common/settings.hpp"

namespace hindsight::structures {

struct DequeSteps {
  /// So that the owner sees a thief's new top, or else the thief sees the owner's new bottom.
  static constexpr auto after_reserving = std::memory_order_seq_cst;

  /// The owner must race the thieves for the last value.
  static bool take_last(std::atomic<std::int64_t>& top, std::int64_t seen) {
    return top.compare_exchange_strong(seen, seen + 1, std::memory_order_seq_cst,
                                       std::memory_order_relaxed);
  }
};

template <class Steps = DequeSteps>
class ChaseLevDeque {
 public:
  explicit ChaseLevDeque(const Config& config)
      : array_(&arrays_.make(Cells(read_capacity(config, 1)))),
        growths_(config.counter("growths")) {}

  void push(Value value) {
    const std::int64_t bottom = bottom_.load(relaxed);
    const std::int64_t top = top_.load(std::memory_order_acquire);
    Array* array = array_.load(relaxed);
    if (bottom - top >= std::ssize(array->cells)) array = grown(*array, top, bottom);
    array->at(bottom).store(value, relaxed);
    std::atomic_thread_fence(std::memory_order_release);
    bottom_.store(bottom + 1, relaxed);
  }

  std::optional<Value> pop() {
    const std::int64_t last = bottom_.load(relaxed) - 1;
    bottom_.store(last, relaxed);
    std::atomic_thread_fence(Steps::after_reserving);
    const std::int64_t top = top_.load(relaxed);
    const Value value = top <= last ? array_.load(relaxed)->at(last).load(relaxed) : 0;
    if (top < last) return value;
    const bool has_won = top == last && Steps::take_last(top_, top);
    bottom_.store(last + 1, relaxed);
    return has_won ? std::optional(value) : std::nullopt;
  }

  /// It tries again after losing a race, so it answers empty only if the deque was.
  std::optional<Value> steal() {
    for (;;) {
      std::int64_t top = top_.load(std::memory_order_acquire);
      std::atomic_thread_fence(std::memory_order_seq_cst);
      if (top >= bottom_.load(std::memory_order_acquire)) return std::nullopt;
      const Value value = array_.load(std::memory_order_acquire)->at(top).load(relaxed);
      if (top_.compare_exchange_strong(top, top + 1, std::memory_order_seq_cst, relaxed))
        return value;
    }
  }

 private:
  static constexpr auto relaxed = std::memory_order_relaxed;
  using Cells = std::vector<std::atomic<Value>>;

  struct Array {
    Cells cells;

    std::atomic<Value>& at(std::int64_t position) {
      return cells[static_cast<std::size_t>(position) % cells.size()];
    }
  };

  Array* grown(Array& old, std::int64_t top, std::int64_t bottom) {
    growths_.add();
    Array& larger = arrays_.make(Cells(2 * old.cells.size()));
    for (std::int64_t i = top; i < bottom; ++i)
      larger.at(i).store(old.at(i).load(relaxed), relaxed);
    array_.store(&larger, std::memory_order_release);
    return &larger;
  }

  Arena<Array> arrays_;  // a thief may still be reading an old one
  std::atomic<Array*> array_;
  std::atomic<std::int64_t> top_ = 0;
  std::atomic<std::int64_t> bottom_ = 0;
  Counter growths_;
};

}  // namespace hindsight::structures
