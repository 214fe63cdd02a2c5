// A sorted linked list with one key a node: Patel's dissertation, figure 3.1.
#pragma once

#include <mutex>
#include <optional>
#include <utility>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "common/request.hpp"
#include "common/scans.hpp"

namespace hindsight::structures {

struct ListNode {
  Key key = lowest_key;
  std::optional<Value> value;  ///< Absent once unlinked, and in the head until its key is inserted.
  ListNode* next = nullptr;
  std::mutex mutex;
};

class ListNodes : public RootedNodes<ListNode> {
 public:
  explicit ListNodes(const Config& config) : unlinks_(config.counter("unlinks")) {}

  static Node* find_next(const Node& node, Key key) { return node.key < key ? node.next : nullptr; }

  static Key last_alike(const Node& node, Key key) {
    return node.key < key ? highest_key : node.key;
  }

  static void offer_contents(const Node& node, Key /*key*/, Collection& collection) {
    if (node.value) collection.offer(node.key, *node.value);
  }

  Outcome decisive_op(const Request& request, Node* parent, Node& node) {
    if (node.key != request.key) {
      if (const std::optional<Value> value = request.after(std::nullopt)) {
        Node*& place = parent == nullptr || node.key < request.key ? node.next : parent->next;
        place = &arena().make(request.key, value, place);
      }
      return {};
    }
    const Outcome outcome{std::exchange(node.value, request.after(node.value))};
    if (!node.value && parent != nullptr) {
      parent->next = node.next;
      unlinks_.add();
    }
    return outcome;
  }

  static Shape shape(const Node& node) {
    Shape shape{.edges = {{node.next, Keys::above(node.key)}}};
    if (node.value) shape.contents.push_back(node.key);
    return shape;
  }

 private:
  Counter unlinks_;
};

}  // namespace hindsight::structures
