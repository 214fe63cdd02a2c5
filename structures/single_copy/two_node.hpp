// The two-node template: Patel's dissertation, figure 5.1.
#pragma once

#include <mutex>
#include <string>

#include "common/request.hpp"
#include "single_copy/locked.hpp"

namespace hindsight::structures {

/// `find_node` is called with no lock held.
template <class Nodes>
concept TwoNodes = LockableNodes<Nodes> &&
    requires(Nodes nodes, typename Nodes::Node node, Request request) {
  { nodes.find_node(request.key) } -> std::same_as<typename Nodes::Node&>;
  { nodes.decisive_op(request, node) } -> std::same_as<Outcome>;
};

template <TwoNodes Nodes>
class TwoNode {
 public:
  explicit TwoNode(const Config& config) : nodes_(config) {}

  Outcome apply(const Request& request) {
    auto& node = nodes_.find_node(request.key);
    const std::lock_guard lock(node.mutex);
    return nodes_.decisive_op(request, node);
  }

  std::string validate() {
    return first_problem([&] { graph_of(nodes_).check_contents_within_keysets(); });
  }

  Nodes& nodes() { return nodes_; }

 private:
  Nodes nodes_;
};

}  // namespace hindsight::structures
