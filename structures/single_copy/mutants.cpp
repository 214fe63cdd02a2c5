// Each mutant replaces one node operation or policy with a faulty one.
#include <atomic>

#include "single_copy/catalog.hpp"

namespace hindsight::structures {
namespace {

/// The fault: the last answer is cached in two words, which two threads can mix up.
class CachesLastNode : public ParityNodes {
 public:
  using ParityNodes::ParityNodes;

  Node& find_node(Key key) {
    if (last_key_.load() == key) return *last_node_.load();
    Node& node = ParityNodes::find_node(key);
    last_node_.store(&node);
    last_key_.store(key);
    return node;
  }

 private:
  std::atomic<Key> last_key_{0};
  std::atomic<Node*> last_node_{&ParityNodes::find_node(0)};
};
using TornCache = Unvalidated<AsSet<TwoNode<CachesLastNode>>>;

/// The fault: the parent is released before the child is locked.
struct ReleasesParentFirst : HandOverHand {
  static void advance(Window<ListNode>& window, ListNode& next) {
    window.parent = std::move(window.current);
    window.parent.lock.unlock();
    window.current = {&next, std::unique_lock(next.mutex)};
  }
};
using EarlyRelease = Unvalidated<AsSet<Coupling<ListNodes, ReleasesParentFirst>>>;

/// The fault: a statistic is guarded by the head's lock, which is taken after locks further down.
class LocksHeadLast : public HandOverHand {
 public:
  void prepare_removal(ListNodes& nodes, Window<ListNode>& window, Key /*key*/) {
    std::unique_lock head_lock(nodes.root().mutex, std::defer_lock);
    if (window.parent.node != nullptr && window.parent.node != &nodes.root()) head_lock.lock();
    ++removals_;
  }

 private:
  std::size_t removals_ = 0;
};
using LockOrder = Unvalidated<AsSet<Coupling<ListNodes, LocksHeadLast>>>;

/// The fault: a child is rotated without its lock, under a thread that has just passed it.
struct RotatesUnlockedChild : HandOverHand {
  static void prepare_removal(RotatingBstNodes& nodes, Window<BstNode>& window, Key key) {
    BstNode& node = *window.current.node;
    if (node.key != key || window.parent.node == nullptr) return;
    while (BstNode* child = RotatingBstNodes::any_child(node)) {
      nodes.rotate(*std::exchange(window.parent.node, child), node, *child);
    }
  }
};
using UnlockedRotation = Unvalidated<AsMap<Coupling<RotatingBstNodes, RotatesUnlockedChild>>>;

/// The fault: a thread trusts whichever node it reaches.
struct SkipsRangeCheck : BTreeNodes {
  using BTreeNodes::BTreeNodes;

  static bool in_range(const Node& /*node*/, Key /*key*/) { return true; }
};
using NoRangeCheck = Unvalidated<AsSet<GiveUp<SkipsRangeCheck, SplitUnderParent>>>;

/// The fault: the leaf is not tested again once its parent is locked.
struct PrunesOnOldEvidence {
  template <class Tree>
  static void run(Tree& tree, Key key) {
    Locked<BstNode> leaf = tree.traverse(key);
    if (!tree.nodes().needs_upkeep(*leaf.node)) return;
    leaf.lock.unlock();
    const std::lock_guard parent_lock(leaf.node->parent->mutex);
    leaf.lock.lock();
    tree.nodes().prune(*leaf.node);
  }
};
using StalePrune = Unvalidated<AsMap<GiveUp<RangedBstNodes, PrunesOnOldEvidence>>>;

/// Replaces the key's bucket in its array entry, if it is full, and gives the old and the new one.
/// The old one is left with nothing to warn a thread that is already on its way there.
template <class Table>
std::pair<HashNode*, HashNode*> swap_bucket(Table& table, Key key) {
  const Locked<HashNode> entry = table.traverse(key, HashNodes::is_entry);
  HashNode& old = *entry.node->next.front();
  const std::lock_guard lock(old.mutex);
  if (!HashNodes::needs_upkeep(old)) return {};
  entry.node->next = {&table.nodes().larger_bucket(old)};
  HashNodes::move_keys(old, *entry.node->next.front());
  return {&old, entry.node->next.front()};
}

/// The fault: the old bucket's range is emptied in a later critical section.
struct EmptiesRangeLate {
  template <class Table>
  static void run(Table& table, Key key) {
    HashNode* old = swap_bucket(table, key).first;
    if (old == nullptr) return;
    const std::lock_guard lock(old->mutex);
    old->range = Keys::none();
  }
};
using LateRange = Unvalidated<AsSet<GiveUp<HashNodes, EmptiesRangeLate>>>;

/// The fault: the two steps are the wrong way round, so the array entry changes before the link.
struct LinksLate {
  template <class Table>
  static void run(Table& table, Key key) {
    const auto [old, larger] = swap_bucket(table, key);
    if (old == nullptr) return;
    const std::lock_guard lock(old->mutex);
    old->next = {larger};
  }
};
using LateLink = Unvalidated<AsSet<Link<LinkedHashNodes, LinksLate>>>;

/// The fault: the new bucket can be reached while it is still empty.
struct PublishesBeforeCopying {
  template <class Table>
  static void run(Table& table, Key key) {
    Locked<HashNode> bucket = table.traverse(key);
    if (!HashNodes::needs_upkeep(*bucket.node)) return;
    HashNode& larger = table.nodes().larger_bucket(*bucket.node);
    bucket.node->next = {&larger};
    bucket.lock.unlock();
    LinkBucket::advance_entry(table, key);
    bucket.lock.lock();
    const std::lock_guard lock(larger.mutex);
    HashNodes::move_keys(*bucket.node, larger);
  }
};
using EarlyPublish = Unvalidated<AsSet<Link<LinkedHashNodes, PublishesBeforeCopying>>>;

/// The fault: a leaf is taken to be the end of the search, though it may have been half-split.
struct IgnoresLeafLinks : BLinkNodes {
  using BLinkNodes::BLinkNodes;

  [[nodiscard]] Node* find_next(const Node& node, Key key) const {
    return node.level == 0 ? nullptr : BLinkNodes::find_next(node, key);
  }
};
using IgnoredLink = Unvalidated<AsSet<Link<IgnoresLeafLinks, SplitInTwoSteps>>>;

/// The fault: the new sibling does not inherit the link, which matters only after a second split.
struct DropsOldLink : BLinkNodes {
  using BLinkNodes::BLinkNodes;

  Split split(Node& node) {
    const Split split = BTreeNodes::split(node);
    node.link = split.sibling;
    return split;
  }
};
using DroppedLink = Unvalidated<AsSet<Link<DropsOldLink, SplitInTwoSteps>>>;

/// The fault: a leaf's range and its keys are read in two critical sections, so the keys that a
/// split moves in between are passed over.
struct ReadsRangeFirst : LinkBTree {
  using LinkBTree::LinkBTree;

  void collect(Collection& collection) {
    while (!collection.is_done()) {
      const Key key = collection.rest().low;
      const Key last = traverse(key).node->range.high;
      BLinkNodes::offer_contents(*traverse(key).node, key, collection);
      collection.pass(last);
    }
  }
};

/// The fault: a scan holds one lock at a time, and takes a node that was unlinked meanwhile for the
/// end of the list.
struct StopsAtUnlinkedNode : CouplingList {
  using CouplingList::CouplingList;

  void collect(Collection& collection) {
    for (ListNode* node = &nodes().root(); node != nullptr && !collection.is_done();) {
      const std::lock_guard lock(node->mutex);
      if (!node->value && node != &nodes().root()) return;
      ListNodes::offer_contents(*node, node->key, collection);
      node = node->next;
    }
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_SET(TornCache, "mutant/two-node-torn-cache", "Caches a key and its node in two words");
HINDSIGHT_SET(EarlyRelease, "mutant/coupling-early-release",
              "Releases the parent before it locks the child");
HINDSIGHT_SET(LockOrder, "mutant/coupling-lock-order",
              "Locks the head while it holds a later node");
HINDSIGHT_MAP(UnlockedRotation, "mutant/coupling-unlocked-rotation",
              "Rotates a child without locking it");
HINDSIGHT_SET(NoRangeCheck, "mutant/give-up-no-range-check", "Skips the range check");
HINDSIGHT_MAP(StalePrune, "mutant/give-up-stale-prune",
              "Prunes a leaf that was vacant a moment ago");
HINDSIGHT_SET(LateRange, "mutant/give-up-late-range", "Empties a replaced bucket's range too late");
HINDSIGHT_SET(LateLink, "mutant/link-late-link", "Updates the array entry before it sets the link");
HINDSIGHT_SET(EarlyPublish, "mutant/link-early-publish",
              "Publishes the new bucket before it copies the keys");
HINDSIGHT_SET(IgnoredLink, "mutant/link-ignored-link", "Ignores the link edge after a half-split");
HINDSIGHT_SET(DroppedLink, "mutant/link-dropped-link", "A half-split loses the node's old link");
HINDSIGHT_SET(Unvalidated<WithScans<ReadsRangeFirst>>, "mutant/link-scan-stale-range",
              "A scan reads a leaf's range, then locks it again for its keys");
HINDSIGHT_SET(Unvalidated<WithScans<StopsAtUnlinkedNode>>, "mutant/coupling-scan-stops-early",
              "A scan ends at a node that has been unlinked");
