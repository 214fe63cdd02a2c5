// A stopped structure as the edgeset framework sees it: Patel's dissertation, sections 3.3 and 3.5.
#pragma once

#include <algorithm>
#include <unordered_map>
#include <utility>
#include <vector>

#include "common/invariants.hpp"
#include "common/keys.hpp"

namespace hindsight::structures {

/// What one node contributes to the graph. A node is known by its address.
struct Shape {
  struct Edge {
    const void* target = nullptr;  ///< An edge to null is no edge.
    Keys edgeset;
  };

  std::vector<Key> contents;
  std::vector<Edge> edges;
};

/// Each check throws BrokenInvariant.
class Graph {
 public:
  /// Checks that the node's edgesets are disjoint.
  void add(const void* node, Shape shape) {
    std::erase_if(shape.edges, [](const Shape::Edge& edge) { return edge.target == nullptr; });
    for (auto edge = shape.edges.begin(); edge != shape.edges.end(); ++edge) {
      for (auto other = shape.edges.begin(); other != edge; ++other) {
        require_disjoint(edge->edgeset, other->edgeset, "two edgesets that leave a node overlap");
      }
    }
    index_.emplace(node, vertices_.size());
    vertices_.push_back({std::move(shape), {}});
  }

  [[nodiscard]] bool has(const void* node) const { return index_.contains(node); }

  /// Sends every key from the root along its edges. Checks that none reaches a node twice. With
  /// disjoint edgesets, each key then stops at exactly one node: the keysets are disjoint.
  void compute_insets(const void* root) {
    std::vector<Shape::Edge> arrivals{{root, Keys::all()}};
    while (!arrivals.empty()) {
      const auto [node, keys] = arrivals.back();
      arrivals.pop_back();
      require(has(node), "an edge leaves the structure", keys.low);
      Vertex& vertex = vertices_[index_.at(node)];
      for (const Keys& earlier : vertex.inset) {
        require_disjoint(keys, earlier, "a key reaches a node by two paths");
      }
      vertex.inset.push_back(keys);
      for (const Shape::Edge& edge : vertex.shape.edges) {
        const Keys onward = keys & edge.edgeset;
        if (!onward.empty()) arrivals.push_back({edge.target, onward});
      }
    }
  }

  /// The keys whose search passes through the node, in disjoint pieces.
  [[nodiscard]] const std::vector<Keys>& inset(const void* node) const {
    return vertices_[index_.at(node)].inset;
  }

  /// For multicopy structures, where a search may stop at any node that holds its key.
  void check_contents_within_insets() const {
    for (const Vertex& vertex : vertices_) {
      for (const Key key : vertex.shape.contents) {
        require(std::any_of(vertex.inset.begin(), vertex.inset.end(),
                            [&](const Keys& piece) { return piece.contains(key); }),
                "a node holds a key outside its inset", key);
      }
    }
  }

  /// For single-copy structures. A node's keyset is its inset less its edgesets.
  void check_contents_within_keysets() const {
    check_contents_within_insets();
    for (const Vertex& vertex : vertices_) {
      for (const Key key : vertex.shape.contents) {
        for (const Shape::Edge& edge : vertex.shape.edges) {
          require(!edge.edgeset.contains(key), "a node holds a key outside its keyset", key);
        }
      }
    }
  }

 private:
  struct Vertex {
    Shape shape;
    std::vector<Keys> inset;
  };

  static void require_disjoint(const Keys& a, const Keys& b, const char* problem) {
    if (const std::optional<Key> shared = (a & b).first()) broken(problem, *shared);
  }

  std::vector<Vertex> vertices_;
  std::unordered_map<const void*, std::size_t> index_;
};

/// The graph of every node in a node implementation's arena, with its insets.
template <class Nodes>
Graph graph_of(Nodes& nodes) {
  Graph graph;
  nodes.arena().for_each([&](const auto& node) { graph.add(&node, nodes.shape(node)); });
  graph.compute_insets(&nodes.root());
  return graph;
}

}  // namespace hindsight::structures
