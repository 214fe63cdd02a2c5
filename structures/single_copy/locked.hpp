#pragma once

#include <concepts>
#include <mutex>

#include "common/graph.hpp"
#include "common/scans.hpp"

namespace hindsight::structures {

/// What every lock-based single-copy template asks of a node implementation. The template holds a
/// node's `mutex` whenever it passes that node. `shape` is for validate() alone.
template <class Nodes>
concept LockableNodes = requires(Nodes nodes, typename Nodes::Node node) {
  node.mutex.lock();
  { nodes.root() } -> std::same_as<typename Nodes::Node&>;
  { nodes.shape(node) } -> std::same_as<Shape>;
};

/// `find_next` gives the successor whose edgeset has the key, or null if the key stops here.
template <class Nodes>
concept NavigableNodes = LockableNodes<Nodes> &&
    requires(Nodes nodes, typename Nodes::Node node, Key key) {
  { nodes.find_next(node, key) } -> std::same_as<typename Nodes::Node*>;
};

/// What scans ask of nodes that keep their keys in order. `last_alike` is the highest key whose
/// search takes the same step at the node as `key`'s does. `offer_contents` goes in ascending
/// order.
template <class Nodes>
concept OrderedNodes = NavigableNodes<Nodes> &&
    requires(Nodes nodes, typename Nodes::Node node, Key key, Collection collection) {
  { nodes.last_alike(node, key) } -> std::same_as<Key>;
  nodes.offer_contents(node, key, collection);
};

/// A node and its lock. The caller takes the lock, so that a trace shows the caller's line.
template <class Node>
struct Locked {
  Node* node = nullptr;
  std::unique_lock<std::mutex> lock;
};

}  // namespace hindsight::structures
