// The lock-coupling template: figure 2 of "Compositional Verification of Concurrent C Programs with
// Search Structure Templates".
//
// The figure returns a node and its parent but keeps only the node's lock. We keep both, so that a
// removal can unlink the node itself instead of moving a child's contents into it.
#pragma once

#include <mutex>
#include <string>
#include <utility>

#include "common/request.hpp"
#include "single_copy/locked.hpp"

namespace hindsight::structures {

/// `decisive_op` gets the node where the key stopped, and its parent, which is null for the root.
template <class Nodes>
concept CouplingNodes = NavigableNodes<Nodes> &&
    requires(Nodes nodes, typename Nodes::Node node, Request request) {
  { nodes.decisive_op(request, &node, node) } -> std::same_as<Outcome>;
};

/// Where a traversal stands.
template <class Node>
struct Window {
  Locked<Node> parent;
  Locked<Node> current;
};

/// How the locks move. They are always taken downwards, so there is no deadlock.
struct HandOverHand {
  /// `current` stays locked, so no one can unlink `next` before we reach it.
  template <class Node>
  static void advance(Window<Node>& window, Node& next) {
    window.parent = std::move(window.current);
    window.current = {&next, std::unique_lock(next.mutex)};
  }

  /// Reorganises the structure until the decisive operation can remove the key. A list needs none.
  template <class Nodes, class Node>
  static void prepare_removal(Nodes& /*nodes*/, Window<Node>& /*window*/, Key /*key*/) {}
};

template <CouplingNodes Nodes, class Locking = HandOverHand>
class Coupling {
 public:
  using Node = typename Nodes::Node;

  explicit Coupling(const Config& config) : nodes_(config) {}

  Outcome apply(const Request& request) {
    Window<Node> window = traverse(request.key);
    if (request.op == Op::erase) locking_.prepare_removal(nodes_, window, request.key);
    return nodes_.decisive_op(request, window.parent.node, *window.current.node);
  }

  /// Searches for the lowest key that is left, again and again. Each search settles all the keys
  /// that would have gone its way. No lock is held between two, so the result is no snapshot.
  void collect(Collection& collection) requires OrderedNodes<Nodes> {
    while (!collection.is_done()) {
      const Key key = collection.rest().low;
      Window<Node> window{.current = {&nodes_.root(), std::unique_lock(nodes_.root().mutex)}};
      Key last = nodes_.last_alike(*window.current.node, key);
      while (Node* next = nodes_.find_next(*window.current.node, key)) {
        locking_.advance(window, *next);
        last = std::min(last, nodes_.last_alike(*next, key));
      }
      nodes_.offer_contents(*window.current.node, key, collection);
      collection.pass(last);
    }
  }

  std::string validate() {
    return first_problem([&] { graph_of(nodes_).check_contents_within_keysets(); });
  }

  Nodes& nodes() { return nodes_; }

 private:
  Window<Node> traverse(Key key) {
    Window<Node> window{.current = {&nodes_.root(), std::unique_lock(nodes_.root().mutex)}};
    while (Node* next = nodes_.find_next(*window.current.node, key)) {
      locking_.advance(window, *next);
    }
    return window;
  }

  Nodes nodes_;
  Locking locking_;
};

}  // namespace hindsight::structures
