// Nodes that are reused and never freed, behind links that count their changes.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <hindsight/adapter.hpp>

namespace hindsight::structures {

/// A node's number, or 0 for none, and a tag. Each change raises the tag, so a CAS fails even if
/// the same node has gone and come back (ABA).
struct alignas(8) Link {
  std::uint32_t node = 0;
  std::uint32_t tag = 0;

  bool operator==(const Link&) const = default;
  [[nodiscard]] Link changed_to(std::uint32_t other) const { return {other, tag + 1}; }
};

class NodePool {
 public:
  /// Beside the values, each thread may hold a node, and a queue has a dummy.
  static constexpr Limits limits{.max_keys = 32, .max_threads = 16};

  /// A thread may read one that has been reused, so its fields are atomic.
  struct Node {
    std::atomic<Value> value;
    std::atomic<Link> next;
    std::atomic<std::uint32_t> next_free;
  };

  explicit NodePool(const Config& config) : reuses_(config.counter("reused nodes")) {}

  Node& operator[](std::uint32_t node) { return nodes_[node]; }

  std::uint32_t take() {
    for (Link top = free_.load(); top.node != 0;) {
      if (!free_.compare_exchange_strong(top, top.changed_to(nodes_[top.node].next_free))) continue;
      reuses_.add();
      return top.node;
    }
    return ++used_;
  }

  void give_back(std::uint32_t node) {
    Link top = free_.load();
    do {
      nodes_[node].next_free = top.node;
    } while (!free_.compare_exchange_strong(top, top.changed_to(node)));
  }

 private:
  std::array<Node, 2 + limits.max_keys + limits.max_threads> nodes_{};
  std::atomic<Link> free_;
  std::atomic<std::uint32_t> used_ = 0;
  Counter reuses_;
};

}  // namespace hindsight::structures
