// Small lists with one fault each. samples/ has their whole reports, line numbers included.
#include <unistd.h>

#include <atomic>
#include <hindsight/adapter.hpp>

namespace {

using hindsight::Key;

struct Node {
  Key key;
  Node* next;
};

/// Nodes are never freed, which a round's heap forgives.
struct List {
  std::atomic<Node*> head{nullptr};

  static bool holds(const Node* node, Key key) {
    while (node != nullptr && node->key != key) node = node->next;
    return node != nullptr;
  }

  bool contains(Key key) const { return holds(head.load(), key); }
};

struct LostInsert : List {
  void insert(Key key) {
    Node* const first = head.load();
    Node* const node = new Node{key, first};
    head.store(node);
  }
};

struct NullHead : List {
  static constexpr hindsight::Limits limits{.max_keys = 1};

  void insert(Key key) { head.store(new Node{key, nullptr}); }
  void erase(Key /*key*/) { head.store(nullptr); }
  bool contains(Key key) { return head.load() != nullptr && head.load()->key == key; }
};

struct StaleHead : List {
  static constexpr hindsight::Limits limits{.max_keys = 1};

  void insert(Key key) {
    Node* const node = new Node{key, head.load()};
    for (Node* seen = node->next; !head.compare_exchange_strong(seen, node);) seen = node->next;
  }
};

/// Stands in for a fault of memory order. Under control, thread ids are above every real one.
struct RealThreadsOnly : List {
  static constexpr hindsight::Limits limits{.max_keys = 1};

  void insert(Key key) {
    if (gettid() > 1 << 22) head.store(new Node{key, nullptr});
  }
};

// Registration works inside a namespace too.
HINDSIGHT_SET(LostInsert, "lost-insert");
HINDSIGHT_SET(NullHead, "null-head");

}  // namespace

HINDSIGHT_SET(StaleHead, "stale-head");
HINDSIGHT_SET(RealThreadsOnly, "real-threads-only");
