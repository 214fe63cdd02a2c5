// Each mutant replaces one node operation or policy with a faulty one.
#include "multicopy/lock_free_lsm.hpp"
#include "multicopy/lsm_dag.hpp"
#include "multicopy/store.hpp"

namespace hindsight::structures {
namespace {

template <class Structure>
using LsmMutant = Unvalidated<AsUpsertMap<Structure>>;

/// The fault: to hold the root's lock for less time, a flush carries its copies down unseen.
struct EmptiesRootFirst {
  static LsmNode* step(LsmListNodes& nodes, LsmNode& node) {
    if (&node != &nodes.root()) return MergeDown::step(nodes, node);
    std::unique_lock lock(node.mutex);
    if (!LsmListNodes::at_capacity(node)) return nullptr;
    LsmNode& next = MergeDown::successor(nodes, node);
    LsmNode batch{.copies = std::exchange(node.copies, {}), .edges = node.edges};
    lock.unlock();
    const std::lock_guard next_lock(next.mutex);
    nodes.merge_contents(batch, next);
    return &next;
  }
};
using EarlyEmpty = LsmMutant<Multicopy<LsmListNodes, EmptiesRootFirst>>;

/// The fault: where both nodes have a key, the lower one's copy stays.
struct KeepsOlderCopy : LsmListNodes {
  using LsmListNodes::LsmListNodes;

  void merge_contents(Node& node, Node& next) const {
    for (const Copy& copy : take_contents(node, next)) {
      if (in_contents(next, copy.key) == nullptr) absorb(next, copy);
    }
  }
};

/// The fault: a tombstone is spent on the first copy it meets, though an older one may lie below.
struct DropsTombstoneEarly : LsmListNodes {
  using LsmListNodes::LsmListNodes;

  void merge_contents(Node& node, Node& next) const {
    for (const Copy& copy : take_contents(node, next)) {
      if (!copy.value && in_contents(next, copy.key) != nullptr) {
        erase_from_sorted(next.copies, copy.key);
      } else {
        absorb(next, copy);
      }
    }
  }
};

/// The fault: the bypassed node keeps its copies, so a key has two ways down, as in the multicopy
/// paper's figure 11. Its next compaction writes them over newer ones.
struct CopiesInsteadOfMoving : LsmDagNodes {
  using LsmDagNodes::LsmDagNodes;

  void hand_over(Node& child, Node& grandchild) const {
    for (const Copy& copy : child.copies) {
      if (find_next(child, copy.key) == &grandchild) absorb(grandchild, copy);
    }
  }
};
using TwoPaths = LsmMutant<Multicopy<CopiesInsteadOfMoving, MergeDownAndShortcut>>;

/// The fault: a lost race is retried once, and the retry is taken to succeed.
struct RetriesOnce : SnapshotCell {
  using SnapshotCell::SnapshotCell;

  template <class Edit>
  bool update(Edit edit) {
    const Snapshot* seen = current().load();
    for (int attempt = 0; attempt < 2; ++attempt) {
      const Snapshot* edited = edited_copy(*seen, edit);
      if (edited == nullptr) return false;
      if (current().compare_exchange_strong(seen, edited)) break;
    }
    return true;
  }
};

/// The fault: the oldest copies are read first, so one that moves down meanwhile is in neither
/// place.
struct ScansUpwards : LsmMutant<Multicopy<LsmListNodes>> {
  using LsmMutant<Multicopy<LsmListNodes>>::LsmMutant;

  void collect(Collection& collection) {
    std::vector<LsmNode*> path;
    for (LsmNode* node = &nodes().root(); node != nullptr;) {
      const std::lock_guard lock(path.emplace_back(node)->mutex);
      node = LsmListNodes::find_next(*node, 0);
    }
    Copies oldest_first;
    for (; !path.empty(); path.pop_back()) {
      LsmNode& node = *path.back();
      const std::lock_guard lock(node.mutex);
      oldest_first.insert(oldest_first.end(), node.copies.begin(), node.copies.end());
    }
    MergedCopies merged;
    merged.add_log(oldest_first, collection.rest());
    merged.offer_to(collection);
  }
};

/// The fault: a scan that promises one instant loads a new snapshot after each key.
struct ReloadsSnapshot : LsmMutant<LockFreeLsm<>> {
  using LsmMutant<LockFreeLsm<>>::LsmMutant;

  void collect(Collection& collection) {
    while (!collection.is_done()) {
      Collection next(collection.rest(), 1);
      LockFreeLsm::collect(next);
      const Entries found = next.take();
      if (found.empty()) return;
      collection.offer(found.front().first, found.front().second);
    }
  }
};
using TornScan = WithScans<ReloadsSnapshot, Promise::atomic>;

/// The fault: a batch is published write by write.
struct PiecemealBatch : AsStore<LsmMutant<Multicopy<LsmListNodes>>> {
  using AsStore::AsStore;

  void write_batch(const std::vector<Write>& writes) {
    for (const auto& [key, value] : writes) upsert(key, value);
  }
};

/// The fault: a flush keeps the copies that snapshots need, and a compaction does not.
struct ForgetsSnapshots : LsmListNodes {
  using LsmListNodes::LsmListNodes;

  void merge_contents(Node& node, Node& next) const {
    for (const Copy& copy : take_contents(node, next))
      &node == &root() ? absorb(next, copy) : overwrite(next, copy);
  }
};

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_MAP(EarlyEmpty, "mutant/lsm-early-empty",
              "Empties the root before the next node has its copies");
HINDSIGHT_MAP(LsmMutant<Multicopy<KeepsOlderCopy>>, "mutant/lsm-older-copy",
              "A merge keeps the older copy");
HINDSIGHT_MAP(LsmMutant<Multicopy<DropsTombstoneEarly>>, "mutant/lsm-dropped-tombstone",
              "Drops a tombstone above an older copy");
HINDSIGHT_MAP(TwoPaths, "mutant/lsm-two-paths", "Compacts a DAG in which a key has two paths");
HINDSIGHT_MAP(LsmMutant<LockFreeLsm<RetriesOnce>>, "mutant/lsm-single-retry",
              "Takes the second attempt at a CAS to succeed");
HINDSIGHT_MAP(WithScans<ScansUpwards>, "mutant/lsm-scan-upwards",
              "A scan reads the oldest copies first");
HINDSIGHT_MAP(PiecemealBatch, "mutant/lsm-piecemeal-batch", "Publishes a batch write by write");
HINDSIGHT_MAP(AsStore<LsmMutant<Multicopy<ForgetsSnapshots>>>, "mutant/lsm-forgotten-snapshot",
              "A compaction drops copies that a snapshot needs");
HINDSIGHT_MAP(TornScan, "mutant/lsm-torn-scan",
              "Promises an atomic scan, and loads a snapshot for each key");
