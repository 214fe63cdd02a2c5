// What the link and give-up templates share: cssOp in figure 3.3 of Patel's dissertation. They
// differ only in `traverse`, which link.hpp and give_up.hpp supply.
#pragma once

#include <optional>
#include <string>

#include "common/hint.hpp"
#include "common/request.hpp"
#include "single_copy/locked.hpp"

namespace hindsight::structures {

/// `decisive_op` gives nothing, and changes nothing, if the node is too full for the request.
/// `needs_upkeep` is true of such a node, and of any other that maintenance should visit.
template <class Nodes>
concept MaintainedNodes = NavigableNodes<Nodes> &&
    requires(Nodes nodes, typename Nodes::Node node, Request request) {
  { nodes.decisive_op(request, node) } -> std::same_as<std::optional<Outcome>>;
  { nodes.needs_upkeep(node) } -> std::same_as<bool>;
};

/// `Upkeep::run(structure, key)` splits, replaces or unlinks the key's node if it needs that. It
/// takes its own locks, may run on several threads at once, and leaves the set of keys unchanged.
template <MaintainedNodes Nodes, class Traversal, class Upkeep>
class OneLockAtATime {
 public:
  using Node = typename Nodes::Node;

  explicit OneLockAtATime(const Config& config) : nodes_(config), traversal_(config) {}

  Outcome apply(const Request& request) {
    for (;;) {
      Locked<Node> at = traverse(request.key);
      if (const std::optional<Outcome> outcome = nodes_.decisive_op(request, *at.node)) {
        if (request.op != Op::search && nodes_.needs_upkeep(*at.node)) hint_.leave(request.key);
        return *outcome;
      }
      at.lock.unlock();
      // The figure just retries, counting on a maintenance thread. There may be none.
      Upkeep::run(*this, request.key);
    }
  }

  /// Visits the node of the lowest key that is left, again and again. A node's contents and its
  /// range are read under one lock, so a split cannot come between them.
  void collect(Collection& collection) requires OrderedNodes<Nodes> {
    while (!collection.is_done()) {
      const Key key = collection.rest().low;
      const Locked<Node> at = traverse(key);
      nodes_.offer_contents(*at.node, key, collection);
      collection.pass(std::min(at.node->range.high, nodes_.last_alike(*at.node, key)));
    }
  }

  bool maintain() {
    const std::optional<Key> key = hint_.take();
    if (key) Upkeep::run(*this, *key);
    return key.has_value();
  }

  std::string validate() {
    return first_problem([&] {
      const Graph graph = graph_of(nodes_);
      graph.check_contents_within_keysets();
      if constexpr (requires { Traversal::check(nodes_, graph); }) Traversal::check(nodes_, graph);
    });
  }

  /// The first node on the key's path that `stops` accepts, or else the last.
  template <class Stops>
  Locked<Node> traverse(Key key, Stops stops) {
    return traversal_.traverse(nodes_, key, stops);
  }

  Locked<Node> traverse(Key key) {
    return traverse(key, [](const Node&) { return false; });
  }

  Nodes& nodes() { return nodes_; }

 private:
  Nodes nodes_;
  Traversal traversal_;
  Hint hint_;
};

}  // namespace hindsight::structures
