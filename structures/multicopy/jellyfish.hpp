// The lazy JellyFish skip list: Carrott, "Formal Specification and Verification of the Lazy
// JellyFish Skip List", figure 3.1. Nodes are never removed, and readers take no lock.
//
// A node's lock on a level guards its next pointer there. On level 0 it also guards the versions of
// the node that follows it.
#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <utility>

#include "common/arena.hpp"
#include "common/dice.hpp"
#include "common/invariants.hpp"
#include "common/keys.hpp"
#include "common/settings.hpp"

namespace hindsight::structures {

/// One entry of a key's vertical list.
struct Edition {
  Versioned versioned{};
  const Edition* older = nullptr;
};

/// Null stands for the right sentinel. The root is the left one, whose key is never compared.
template <class Mutex>
struct JellyFishNode {
  Key key = lowest_key;
  std::atomic<const Edition*> newest{nullptr};
  std::array<std::atomic<JellyFishNode*>, most_levels> next{};
  std::array<Mutex, most_levels> locks{};
};

template <class Mutex = std::mutex>
class JellyFishNodes : public RootedNodes<JellyFishNode<Mutex>> {
 public:
  using Node = JellyFishNode<Mutex>;

  explicit JellyFishNodes(const Config& config)
      : versions_added_(config.counter("versions added")),
        puts_ignored_(config.counter("older puts ignored")) {}

  Node& create_node(Key key, Versioned first) {
    return this->arena().make(key, &editions_.make(first));
  }

  void update(Node& node, Versioned versioned) {
    if (versioned.version < node.newest.load()->versioned.version) {
      puts_ignored_.add();
    } else {
      prepend(node, versioned);
    }
  }

 protected:
  void prepend(Node& node, Versioned versioned) {
    node.newest.store(&editions_.make(versioned, node.newest.load()));
    versions_added_.add();
  }

 private:
  Arena<Edition> editions_;
  Counter versions_added_;
  Counter puts_ignored_;
};

/// The figure's find and findLock.
class LazyLocking {
 public:
  explicit LazyLocking(const Config& config) : retries_(config.counter("lock retries")) {}

  /// The last node from `pred` on whose key is lower, and its successor.
  template <class Node>
  static std::pair<Node*, Node*> find(Node* pred, Key key, std::size_t level) {
    for (;;) {
      Node* succ = pred->next[level].load();
      if (succ == nullptr || key <= succ->key) return {pred, succ};
      pred = succ;
    }
  }

  /// The first of those, which the caller must unlock.
  template <class Node>
  Node* find_lock(Node* pred, Key key, std::size_t level) const {
    for (;; retries_.add()) {
      pred = find(pred, key, level).first;
      pred->locks[level].lock();
      Node* succ = pred->next[level].load();
      if (succ == nullptr || key <= succ->key) return pred;
      std::exchange(pred, succ)->locks[level].unlock();
    }
  }

 private:
  Counter retries_;
};

template <class Nodes = JellyFishNodes<>, class Locking = LazyLocking>
class JellyFish {
 public:
  using Node = typename Nodes::Node;

  explicit JellyFish(const Config& config)
      : levels_(read_levels(config)), nodes_(config), locking_(config), dice_(config) {}

  std::optional<Versioned> get(Key key) {
    Preds preds{};
    const Node* succ = find_all(key, preds);
    if (succ == nullptr || succ->key != key) return std::nullopt;
    return succ->newest.load()->versioned;
  }

  /// The figure's insertAll keeps the predecessors on its call stack, and we keep them in an array.
  void put(Key key, Value value, Version version) {
    Preds preds{};
    find_all(key, preds);
    Node* node = try_insert(preds[0], key, {value, version});
    if (node == nullptr) return;
    const std::size_t height = dice_.height(levels_);
    for (std::size_t level = 1; level < height; ++level) {
      Node* pred = locking_.find_lock(preds[level], key, level);
      const std::lock_guard lock(pred->locks[level], std::adopt_lock);
      link(*pred, level, *node);
    }
  }

  std::string validate() {
    return first_problem([&] {
      for (std::size_t level = 0; level < levels_; ++level) check_level(level);
      nodes_.arena().for_each([](const Node& node) {
        const Edition* edition = node.newest.load();
        for (; edition != nullptr && edition->older != nullptr; edition = edition->older) {
          require(edition->older->versioned.version <= edition->versioned.version,
                  "an older version hides a newer one", node.key);
        }
      });
    });
  }

  Nodes& nodes() { return nodes_; }

 private:
  using Preds = std::array<Node*, most_levels>;

  /// Gives the successor on level 0.
  Node* find_all(Key key, Preds& preds) {
    std::pair<Node*, Node*> gap{&nodes_.root(), nullptr};
    for (std::size_t level = levels_; level-- > 0;) {
      gap = Locking::find(gap.first, key, level);
      preds[level] = gap.first;
    }
    return gap.second;
  }

  /// Gives the new node, or null if the key had one.
  Node* try_insert(Node* start, Key key, Versioned versioned) {
    Node* pred = locking_.find_lock(start, key, 0);
    const std::lock_guard lock(pred->locks[0], std::adopt_lock);
    Node* succ = pred->next[0].load();
    if (succ != nullptr && succ->key == key) {
      nodes_.update(*succ, versioned);
      return nullptr;
    }
    Node& node = nodes_.create_node(key, versioned);
    link(*pred, 0, node);
    return &node;
  }

  static void link(Node& pred, std::size_t level, Node& node) {
    node.next[level].store(pred.next[level].load());
    pred.next[level].store(&node);
  }

  /// Each level is sorted, and is a sublist of the one below, which has been checked.
  void check_level(std::size_t level) {
    const Node* below = &nodes_.root();
    for (const Node* node = below->next[level].load(); node != nullptr;) {
      while (level > 0 && below != node) {
        below = below->next[level - 1].load();
        require(below != nullptr, "a node is missing from the level below", node->key);
      }
      const Node* next = node->next[level].load();
      require(next == nullptr || node->key < next->key, "a level is out of order", node->key);
      node = next;
    }
  }

  std::size_t levels_;
  Nodes nodes_;
  Locking locking_;
  Dice dice_;
};

}  // namespace hindsight::structures
