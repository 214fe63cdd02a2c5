// The lock-free skip-list template: Patel's dissertation, figures 8.2 and 8.3.
//
// The set is the keys of the nodes that are unmarked on level 0. A node is linked there first and
// marked there last. The upper levels only speed up the search.
#pragma once

#include <algorithm>
#include <concepts>
#include <string>
#include <vector>

#include "common/dice.hpp"
#include "common/invariants.hpp"
#include "common/scans.hpp"
#include "skiplist/nodes.hpp"

namespace hindsight::structures {

/// Each operation is atomic. TaggedNodes gives their contracts.
template <class Nodes>
concept MarkableNodes = requires(Nodes nodes, typename Nodes::Node node, std::size_t level) {
  { nodes.create_node(node.key, node.height, {}) } -> std::same_as<typename Nodes::Node&>;
  { nodes.find_next(level, node) } -> std::same_as<Next<typename Nodes::Node>>;
  { nodes.mark_node(level, node) } -> std::same_as<bool>;
  { nodes.change_next(level, node, &node, &node) } -> std::same_as<bool>;
};

template <MarkableNodes Nodes, class Traversal, class Order>
class SkipList {
 public:
  using Node = typename Nodes::Node;

  explicit SkipList(const Config& config) : SkipList(config, read_levels(config)) {}

  SkipList(const Config& config, std::size_t levels)
      : head_(nodes_.create_node(lowest_key, levels, {})),
        traversal_(config),
        dice_(config),
        failed_cas_(config.counter("failed CAS")) {}

  bool contains(Key key) { return traverse(key).found; }

  bool erase(Key key) {
    const Path path = traverse(key);
    if (!path.found) return false;
    Node& node = *path.currs[0];
    for (const std::size_t level : Order::for_marking(node.height, dice_)) {
      nodes_.mark_node(level, node);
    }
    if (!nodes_.mark_node(0, node)) return false;
    traverse(key);
    return true;
  }

  bool insert(Key key) {
    for (;;) {
      Path path = traverse(key);
      if (path.found) return false;
      Node& node = nodes_.create_node(key, dice_.height(head_.height), path.currs);
      if (!change_next(0, *path.preds[0], path.currs[0], &node)) continue;
      for (const std::size_t level : Order::for_linking(node.height, dice_)) {
        link_upper_level(level, node, path);
      }
      return true;
    }
  }

  /// Walks level 0. A marked node still leads on to every key that has been there throughout.
  void collect(Collection& collection) {
    if (collection.is_done()) return;
    for (const Node* node = traverse(collection.rest().low).currs[0];
         node != nullptr && !collection.is_done();) {
      const auto [next, marked] = nodes_.find_next(0, *node);
      if (!marked) collection.offer(node->key, 0);
      node = next;
    }
  }

  std::string validate() {
    return first_problem([&] {
      const std::vector<const Node*> base = checked_level(0);
      for (std::size_t level = 1; level < head_.height; ++level) {
        auto place = base.begin();
        for (const Node* node : checked_level(level)) {
          place = std::find(place, base.end(), node);
          require(place != base.end(), "an unmarked node is missing from level 0", node->key);
        }
      }
    });
  }

  /// The node implementation's change_next, with help that the figures lack. A remover that marks
  /// out of order may stall with `pred` marked here and not above. Every retry would then come down
  /// through `pred` and fail again, so we mark the levels above for it.
  bool change_next(std::size_t level, Node& pred, Node* expected, Node* desired) {
    if (nodes_.change_next(level, pred, expected, desired)) return true;
    failed_cas_.add();
    if (level > 0 && nodes_.find_next(level, pred).marked) {
      for (std::size_t above = level + 1; above < pred.height; ++above) {
        nodes_.mark_node(above, pred);
      }
    }
    return false;
  }

  Nodes& nodes() { return nodes_; }
  Node& head() { return head_; }

 protected:
  /// The figures' ps, cs and res.
  struct Path {
    PerLevel<Node> preds{};
    PerLevel<Node> currs{};
    bool found = false;
  };

  /// eager_rec and lazy_rec in figures 8.4 and 8.5, which differ only in how they cross a level.
  Path traverse(Key key) {
    Path path;
    while (!descend(key, path)) {
    }
    path.found = path.currs[0] != nullptr && path.currs[0]->key == key;
    return path;
  }

 private:
  bool descend(Key key, Path& path) {
    Node* pred = &head_;
    for (std::size_t level = head_.height; level-- > 0;) {
      const auto gap = traversal_.scan(*this, level, key, pred);
      if (!gap) return false;
      path.preds[level] = pred = gap->pred;
      path.currs[level] = gap->curr;
    }
    return true;
  }

  /// Figure 8.3 retries with a new gap but leaves the node pointing into the old one, which would
  /// cut newer nodes out of the level. We refresh its successor first, and stop if it has been
  /// marked.
  void link_upper_level(std::size_t level, Node& node, Path& path) {
    for (;; path = traverse(node.key)) {
      const auto [next, marked] = nodes_.find_next(level, node);
      if (marked) return;
      Node* curr = path.currs[level];
      if (next != curr && !change_next(level, node, next, curr)) continue;
      if (change_next(level, *path.preds[level], curr, &node)) return;
    }
  }

  /// The level's unmarked nodes. A marked node may linger beside a newer one with the same key.
  std::vector<const Node*> checked_level(std::size_t level) {
    std::vector<const Node*> unmarked;
    std::vector<const Node*> same_key{&head_};
    while (const Node* node = nodes_.find_next(level, *same_key.back()).node) {
      require(node->key >= same_key.back()->key, "a level is out of order", node->key);
      if (node->key != same_key.back()->key) same_key.clear();
      require(std::find(same_key.begin(), same_key.end(), node) == same_key.end(),
              "a level has a cycle", node->key);
      same_key.push_back(node);
      require(level < node->height, "a node is linked above its height", node->key);
      if (!nodes_.find_next(level, *node).marked) {
        require(unmarked.empty() || unmarked.back()->key < node->key,
                "two unmarked nodes have one key", node->key);
        require(!nodes_.find_next(0, *node).marked, "a node is marked on level 0 but not above",
                node->key);
        unmarked.push_back(node);
      }
    }
    return unmarked;
  }

  Nodes nodes_;
  Node& head_;  ///< Its key is never compared, and it is never marked.
  Traversal traversal_;
  Dice dice_;
  Counter failed_cas_;
};

/// The skip list with one level, which is a linked list: the dissertation's section 9.1.
template <class List>
struct SingleLevel : List {
  explicit SingleLevel(const Config& config) : List(config, 1) {}
};

}  // namespace hindsight::structures
