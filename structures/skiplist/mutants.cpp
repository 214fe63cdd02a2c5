// Each mutant replaces one operation of Michael's list, or of its nodes, with a faulty one.
#include <memory>

#include "skiplist/catalog.hpp"

namespace hindsight::structures {
namespace {

template <class Nodes>
using ListMutant = Unvalidated<SingleLevel<SkipList<Nodes, Eager, Ordered>>>;

/// The fault: without a mark, an insertion can still succeed behind the node that is leaving.
struct UnlinksWithoutMarking : ListMutant<TaggedNodes> {
  using ListMutant<TaggedNodes>::ListMutant;

  bool erase(Key key) {
    for (;;) {
      const Path path = traverse(key);
      if (!path.found) return false;
      Node* next = TaggedNodes::find_next(0, *path.currs[0]).node;
      if (change_next(0, *path.preds[0], path.currs[0], next)) return true;
    }
  }
};

/// The fault: it succeeds whoever set the mark.
struct ClaimsAnyMark : TaggedNodes {
  static bool mark_node(std::size_t level, Node& node) {
    node.next[level].fetch_or(mark);
    return true;
  }
};

/// The fault: the expected value is never reloaded, so one lost race is lost for ever.
struct RetriesWithStaleWord : TaggedNodes {
  static bool mark_node(std::size_t level, Node& node) {
    const std::uintptr_t word = node.next[level].load();
    while ((word & mark) == 0) {
      std::uintptr_t expected = word;
      if (node.next[level].compare_exchange_strong(expected, word | mark)) return true;
    }
    return false;
  }
};

/// The fault: nothing orders a new node's key before the pointer that publishes it.
struct PublishesRelaxed : TaggedNodes {
  static bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    std::uintptr_t word = unmarked(expected);
    return node.next[level].compare_exchange_strong(word, unmarked(desired),
                                                    std::memory_order_relaxed);
  }
};

/// The fault: the CAS is a test, an exchange and an undo. Others can see what is about to be
/// undone.
struct ExchangesAndUndoes : TaggedNodes {
  static bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    if (node.next[level].load() != unmarked(expected)) return false;
    const std::uintptr_t replaced = node.next[level].exchange(unmarked(desired));
    if (replaced != unmarked(expected)) node.next[level].store(replaced);
    return replaced == unmarked(expected);
  }
};

/// The fault: a node is freed as soon as it is unlinked, while others may still be reading it.
class FreesOnUnlink : public TaggedNodes {
 public:
  Node& create_node(Key key, std::size_t height, const PerLevel<Node>& successors) {
    std::unique_ptr<Owned>& owner = owners_.make();
    owner = std::make_unique<Owned>(key, height, owner);
    return point(*owner, successors);
  }

  static bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    if (!TaggedNodes::change_next(level, node, expected, desired)) return false;
    const bool unlinked =
        expected != nullptr && (desired == nullptr || desired->key > expected->key);
    if (unlinked) static_cast<Owned*>(expected)->owner.reset();
    return true;
  }

 private:
  struct Owned : Node {
    Owned(Key its_key, std::size_t its_height, std::unique_ptr<Owned>& its_owner)
        : Node{its_key, its_height}, owner(its_owner) {}

    std::unique_ptr<Owned>& owner;
  };

  Arena<std::unique_ptr<Owned>> owners_;
};

/// The fault: the link is read again after it was judged, and may then lead to a lower key.
struct RereadsLink : ListMutant<TaggedNodes> {
  using ListMutant<TaggedNodes>::ListMutant;

  static constexpr Promises promises{.lower_bound = Promise::weak};

  std::optional<Key> lower_bound(Key key) {
    const Node* least = TaggedNodes::find_next(0, *traverse(key).preds[0]).node;
    return least != nullptr ? std::optional(least->key) : std::nullopt;
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_SET(UnlinksWithoutMarking, "mutant/skiplist-unmarked-unlink",
              "Unlinks a node without marking it");
HINDSIGHT_SET(ListMutant<ClaimsAnyMark>, "mutant/skiplist-shared-mark",
              "Reports a removal though another thread set the mark");
HINDSIGHT_SET(ListMutant<RetriesWithStaleWord>, "mutant/skiplist-stale-retry",
              "Retries a CAS without reloading the expected value");
HINDSIGHT_SET(ListMutant<PublishesRelaxed>, "mutant/skiplist-relaxed-publish",
              "Publishes a node with a relaxed write");
HINDSIGHT_SET(ListMutant<ExchangesAndUndoes>, "mutant/skiplist-exchange-and-undo",
              "Builds CAS from an exchange that it may undo");
HINDSIGHT_SET(ListMutant<FreesOnUnlink>, "mutant/skiplist-use-after-free",
              "Frees a node as it unlinks it");
HINDSIGHT_SET(RereadsLink, "mutant/skiplist-reread-bound",
              "lower_bound reads a link again after it has judged it");
