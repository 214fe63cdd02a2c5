// A hash table as a graph: Patel's dissertation, sections 3.1 and 3.3. The root leads to an array
// entry, and the entry to a bucket. The hash is the key's lowest bit, so that buckets soon fill.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "common/settings.hpp"
#include "single_copy/nodes/key_array.hpp"

namespace hindsight::structures {

struct HashNode {
  enum class Role { root, entry, bucket };

  Role role = Role::root;
  Keys range;
  std::size_t capacity = 0;
  std::vector<Key> keys;
  /// Indexed by the hash. The root has all the entries, an entry its bucket, and a bucket its link.
  std::vector<HashNode*> next;
  std::mutex mutex;
};

class HashNodes : public RootedNodes<HashNode> {
 public:
  explicit HashNodes(const Config& config) : buckets_grown_(config.counter("buckets grown")) {
    constexpr std::uint64_t entries = 2;
    const std::size_t capacity = read_capacity(config, 1);
    for (std::uint64_t hash = 0; hash < entries; ++hash) {
      Node& entry = arena().make(Node::Role::entry, Keys::congruent(hash, entries));
      entry.next = {&arena().make(Node::Role::bucket, entry.range, capacity)};
      root().next.push_back(&entry);
    }
  }

  static bool is_entry(const Node& node) { return node.role == Node::Role::entry; }

  static bool in_range(const Node& node, Key key) { return node.range.contains(key); }

  static Node* find_next(const Node& node, Key key) {
    if (node.next.empty()) return nullptr;
    return node.next[static_cast<std::size_t>(key) % node.next.size()];
  }

  static std::optional<Outcome> decisive_op(const Request& request, Node& bucket) {
    return apply_to_array(request, bucket.keys, bucket.capacity);
  }

  static bool needs_upkeep(const Node& bucket) { return bucket.keys.size() >= bucket.capacity; }

  /// Empty, and twice the size.
  Node& larger_bucket(const Node& bucket) {
    buckets_grown_.add();
    return arena().make(Node::Role::bucket, bucket.range, 2 * bucket.capacity);
  }

  static void move_keys(Node& from, Node& to) {
    for (const Key key : from.keys) apply_to_array({Op::insert, key}, to.keys);
    from.keys.clear();
  }

  static Shape shape(const Node& node) {
    Shape shape{checked_array(node.keys), {}};
    for (std::size_t hash = 0; hash < node.next.size(); ++hash) {
      shape.edges.push_back({node.next[hash], Keys::congruent(hash, node.next.size())});
    }
    return shape;
  }

 private:
  Counter buckets_grown_;
};

/// The same, counting the links from one bucket to the next.
class LinkedHashNodes : public HashNodes {
 public:
  explicit LinkedHashNodes(const Config& config)
      : HashNodes(config), links_followed_(config.counter("links followed")) {}

  [[nodiscard]] Node* find_next(const Node& node, Key key) const {
    if (node.role == Node::Role::bucket && !node.next.empty()) links_followed_.add();
    return HashNodes::find_next(node, key);
  }

 private:
  Counter links_followed_;
};

}  // namespace hindsight::structures
