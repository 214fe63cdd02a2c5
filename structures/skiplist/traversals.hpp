// The two ways to cross one level of a lock-free skip list: Patel's dissertation, section 8.2.
//
// `scan` starts from a node whose key is lower than the one sought. It gives the gap where that key
// belongs, or nothing if the traversal must start again from the head.
#pragma once

#include <cstddef>
#include <hindsight/adapter.hpp>
#include <optional>

namespace hindsight::structures {

/// key(pred) < key <= key(curr), where a null `curr` is the tail. `curr` was seen unmarked.
template <class Node>
struct Gap {
  Node* pred = nullptr;
  Node* curr = nullptr;
};

/// eager_i in figure 8.4: unlinks each marked node as it meets it.
class Eager {
 public:
  explicit Eager(const Config& config) : unlinks_(config.counter("unlinks")) {}

  template <class List, class Node>
  std::optional<Gap<Node>> scan(List& list, std::size_t level, Key key, Node* pred) const {
    Node* curr = list.nodes().find_next(level, *pred).node;
    while (curr != nullptr) {
      const auto [next, marked] = list.nodes().find_next(level, *curr);
      if (marked) {
        if (!list.change_next(level, *pred, curr, next)) return std::nullopt;
        unlinks_.add();
      } else if (curr->key < key) {
        pred = curr;
      } else {
        break;
      }
      curr = next;
    }
    return Gap<Node>{pred, curr};
  }

 private:
  Counter unlinks_;
};

/// lazy_i in figure 8.5: walks over marked nodes, and unlinks the run before the gap with one CAS.
class Lazy {
 public:
  explicit Lazy(const Config& config)
      : unlinks_(config.counter("unlinks")), long_unlinks_(config.counter("multi-node unlinks")) {}

  template <class List, class Node>
  std::optional<Gap<Node>> scan(List& list, std::size_t level, Key key, Node* pred) const {
    Node* after_pred = list.nodes().find_next(level, *pred).node;
    Node* curr = after_pred;
    std::size_t run = 0;
    while (curr != nullptr) {
      const auto [next, marked] = list.nodes().find_next(level, *curr);
      if (marked) {
        ++run;
      } else if (curr->key < key) {
        pred = curr;
        after_pred = next;
        run = 0;
      } else {
        break;
      }
      curr = next;
    }
    if (run > 0) {
      if (!list.change_next(level, *pred, after_pred, curr)) return std::nullopt;
      unlinks_.add();
      if (run > 1) long_unlinks_.add();
      if (curr != nullptr && list.nodes().find_next(level, *curr).marked) return std::nullopt;
    }
    return Gap<Node>{pred, curr};
  }

 private:
  Counter unlinks_;
  Counter long_unlinks_;
};

}  // namespace hindsight::structures
