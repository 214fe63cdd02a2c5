// A bounded ring for many producers and consumers, after Vyukov's. A thread claims a position with
// a CAS, and then a cell's turn says when that position may be written and read.
//
// One that has claimed a position and paused makes the ring seem empty, or full, to the others. So
// those answers are weak.
#pragma once

#include <array>
#include <atomic>
#include <hindsight/adapter.hpp>
#include <optional>

namespace hindsight::structures {

struct RingSteps {
  static constexpr auto publish = std::memory_order_release;

  /// Reads the value, and only then lets the next lap's producer in.
  static Value vacate(std::atomic<Value>& value, std::atomic<std::int64_t>& turn,
                      std::int64_t next) {
    const Value taken = value.load(std::memory_order_relaxed);
    turn.store(next, std::memory_order_release);
    return taken;
  }
};

template <class Steps = RingSteps>
class Ring {
 public:
  static constexpr int capacity = 4;
  static constexpr Limits limits{.capacity = capacity};
  static constexpr Promises promises{.empty = Promise::weak, .full = Promise::weak};

  explicit Ring(const Config& config) : laps_(config.counter("laps")) {
    for (std::int64_t position = 0; position < capacity; ++position)
      cell_at(position).turn = position;
  }

  bool push(Value value) {
    const std::optional<std::int64_t> position = claim(tail_, 0);
    if (!position) return false;
    if (*position > 0 && *position % capacity == 0) laps_.add();
    cell_at(*position).value.store(value, std::memory_order_relaxed);
    cell_at(*position).turn.store(*position + 1, Steps::publish);
    return true;
  }

  std::optional<Value> pop() {
    const std::optional<std::int64_t> position = claim(head_, 1);
    if (!position) return std::nullopt;
    Cell& cell = cell_at(*position);
    return Steps::vacate(cell.value, cell.turn, *position + capacity);
  }

 private:
  struct Cell {
    std::atomic<std::int64_t> turn;  // a position to write, or one more to read it
    std::atomic<Value> value;
  };

  Cell& cell_at(std::int64_t position) {
    return cells_[static_cast<std::size_t>(position % capacity)];
  }

  std::optional<std::int64_t> claim(std::atomic<std::int64_t>& end, std::int64_t lead) {
    for (;;) {
      std::int64_t position = end.load(std::memory_order_relaxed);
      const std::int64_t turn = cell_at(position).turn.load(std::memory_order_acquire);
      if (turn < position + lead) return std::nullopt;
      if (turn == position + lead &&
          end.compare_exchange_weak(position, position + 1, std::memory_order_relaxed))
        return position;
    }
  }

  std::array<Cell, capacity> cells_{};
  std::atomic<std::int64_t> head_ = 0;
  std::atomic<std::int64_t> tail_ = 0;
  Counter laps_;
};

}  // namespace hindsight::structures
