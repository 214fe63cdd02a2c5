// Two ways to read and change a next pointer and its mark in one atomic step: Patel's dissertation,
// section 9.1. Null stands for the tail. The atomics are sequentially consistent, as the proof
// assumes.
#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cstdint>

#include "common/arena.hpp"
#include "common/keys.hpp"
#include "common/settings.hpp"

namespace hindsight::structures {

template <class Word>
struct SkipNode {
  Key key = lowest_key;
  std::size_t height = 0;
  std::array<std::atomic<Word>, most_levels> next{};
};

/// A node's successor on one level, and whether the node itself is marked there.
template <class Node>
struct Next {
  Node* node = nullptr;
  bool marked = false;
};

template <class Node>
using PerLevel = std::array<Node*, most_levels>;

/// The mark is the pointer's lowest bit.
class TaggedNodes {
 public:
  using Node = SkipNode<std::uintptr_t>;

  Node& create_node(Key key, std::size_t height, const PerLevel<Node>& successors) {
    return point(nodes_.make(key, height), successors);
  }

  static Next<Node> find_next(std::size_t level, const Node& node) {
    const std::uintptr_t word = node.next[level].load();
    return {std::bit_cast<Node*>(word & ~mark), (word & mark) != 0};
  }

  /// Fails if the node is marked already.
  static bool mark_node(std::size_t level, Node& node) {
    std::uintptr_t word = node.next[level].load();
    while ((word & mark) == 0) {
      if (node.next[level].compare_exchange_strong(word, word | mark)) return true;
    }
    return false;
  }

  /// Fails unless the node is unmarked and points to `expected`.
  static bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    std::uintptr_t word = unmarked(expected);
    return node.next[level].compare_exchange_strong(word, unmarked(desired));
  }

 protected:
  static constexpr std::uintptr_t mark = 1;

  static std::uintptr_t unmarked(Node* node) { return std::bit_cast<std::uintptr_t>(node); }

  static Node& point(Node& fresh, const PerLevel<Node>& successors) {
    for (std::size_t level = 0; level < fresh.height; ++level) {
      fresh.next[level].store(unmarked(successors[level]), std::memory_order_relaxed);
    }
    return fresh;
  }

 private:
  Arena<Node> nodes_;
};

/// The pointer and the mark share an immutable record, which is replaced whole. The operations have
/// the contracts above, except that change_next also fails if an equal record was put in between.
class BoxedNodes {
 public:
  struct Box;
  using Node = SkipNode<const Box*>;
  struct Box {
    Next<Node> next;
  };

  Node& create_node(Key key, std::size_t height, const PerLevel<Node>& successors) {
    Node& node = nodes_.make(key, height);
    for (std::size_t level = 0; level < height; ++level) {
      node.next[level].store(box(successors[level], false), std::memory_order_relaxed);
    }
    return node;
  }

  static Next<Node> find_next(std::size_t level, const Node& node) {
    return node.next[level].load()->next;
  }

  bool mark_node(std::size_t level, Node& node) {
    const Box* seen = node.next[level].load();
    while (!seen->next.marked) {
      if (node.next[level].compare_exchange_strong(seen, box(seen->next.node, true))) return true;
    }
    return false;
  }

  bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    const Box* seen = node.next[level].load();
    return !seen->next.marked && seen->next.node == expected &&
           node.next[level].compare_exchange_strong(seen, box(desired, false));
  }

 private:
  const Box* box(Node* next, bool marked) { return &boxes_.make(Next<Node>{next, marked}); }

  Arena<Node> nodes_;
  Arena<Box> boxes_;
};

}  // namespace hindsight::structures
