#pragma once

#include <atomic>
#include <utility>

namespace hindsight::structures {

/// Stands in for the papers' garbage collector: whatever it makes lives until the arena is
/// destroyed. That suits a test subject, which lasts one round, and not a container for production.
template <class T>
class Arena {
 public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  ~Arena() {
    for (Cell* cell = newest_.load(std::memory_order_relaxed); cell != nullptr;) {
      delete std::exchange(cell, cell->older);
    }
  }

  /// Any thread may call it. It is wait-free and relaxed, so it neither blocks nor hides a race.
  template <class... Fields>
  T& make(Fields&&... fields) {
    auto* cell = new Cell{T{std::forward<Fields>(fields)...}};
    cell->older = newest_.exchange(cell, std::memory_order_relaxed);
    return cell->object;
  }

  /// Only once the threads have stopped.
  template <class Visit>
  void for_each(Visit visit) const {
    for (Cell* cell = newest_.load(std::memory_order_relaxed); cell != nullptr;
         cell = cell->older) {
      visit(std::as_const(cell->object));
    }
  }

 private:
  struct Cell {
    T object;
    Cell* older = nullptr;
  };

  std::atomic<Cell*> newest_{nullptr};
};

/// The base of a node implementation whose root never changes.
template <class NodeType>
class RootedNodes {
 public:
  using Node = NodeType;

  [[nodiscard]] Node& root() const { return root_; }
  /// Holds every node, unlinked ones too.
  Arena<Node>& arena() { return arena_; }

 private:
  Arena<Node> arena_;
  Node& root_ = arena_.make();
};

}  // namespace hindsight::structures
