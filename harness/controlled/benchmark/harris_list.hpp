// The lock-free list of "A Pragmatic Implementation of Non-Blocking Linked-Lists", unlinking one
// node at a time. It is written over `Atomics` so that Relacy's can stand in for the standard ones.
#pragma once

#include <array>
#include <cstdint>
#include <utility>

namespace hindsight::benchmark {

/// Holds up to 16 insertions, and frees them only when destroyed.
template <class Atomics>
class HarrisList {
 public:
  HarrisList() {
    Atomics::store(head_.next, 0);
    Atomics::store(allocated_, 0);
  }
  HarrisList(const HarrisList&) = delete;
  HarrisList& operator=(const HarrisList&) = delete;
  ~HarrisList() {
    for (Node* node : nodes_) delete node;
  }

  bool insert(std::int64_t key) {
    Node* const node = nodes_.at(Atomics::increment(allocated_)) = new Node{key};
    for (;;) {
      const auto [before, after] = find(key);
      if (after != nullptr && after->key == key) return false;
      Atomics::store(node->next, link_to(after));
      if (Atomics::cas(before->next, link_to(after), link_to(node))) return true;
    }
  }

  bool erase(std::int64_t key) {
    for (;;) {
      const auto [before, node] = find(key);
      if (node == nullptr || node->key != key) return false;
      const Link next = Atomics::load(node->next);
      if ((next & mark) != 0 || !Atomics::cas(node->next, next, next | mark)) continue;
      Atomics::cas(before->next, link_to(node), next);
      return true;
    }
  }

  bool contains(std::int64_t key) {
    const Node* node = find(key).second;
    return node != nullptr && node->key == key;
  }

 private:
  using Link = std::uintptr_t;
  static constexpr Link mark = 1;

  struct Node {
    std::int64_t key = 0;
    typename Atomics::Word next{};
  };

  static Link link_to(Node* node) { return reinterpret_cast<Link>(node); }
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  static Node* node_at(Link link) { return reinterpret_cast<Node*>(link & ~mark); }

  /// The neighbours between which `key` belongs.
  std::pair<Node*, Node*> find(std::int64_t key) {
    Node* before = &head_;
    for (Node* node = node_at(Atomics::load(before->next)); node != nullptr;) {
      const Link next = Atomics::load(node->next);
      if ((next & mark) == 0) {
        if (node->key >= key) return {before, node};
        before = node;
      } else if (!Atomics::cas(before->next, link_to(node), next & ~mark)) {
        return find(key);
      }
      node = node_at(next);
    }
    return {before, nullptr};
  }

  Node head_;
  typename Atomics::Word allocated_{};
  std::array<Node*, 16> nodes_{};
};

}  // namespace hindsight::benchmark
