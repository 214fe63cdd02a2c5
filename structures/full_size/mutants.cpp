// Each mutant replaces one rare step with a faulty one, and is right on one thread.
#include "full_size/btree.hpp"
#include "full_size/epoch_hash.hpp"
#include "full_size/open_hash.hpp"
#include "full_size/striped_hash.hpp"

namespace hindsight::structures {
namespace {

/// The fault: an inner node keeps its version, since "no key leaves its leaf". A search that is
/// about to lock the node goes on into the wrong half.
struct KeepsInnerVersion : SplitsInHalf {
  static Key split_inner(VersionedNode& node, VersionedNode& sibling) {
    return share_children(node, sibling);
  }
};
using InnerSplit = Unvalidated<AsMap<VersionedBTree<KeepsInnerVersion>>>;

/// The fault: a bucket folds into one of its own stripe, so "one lock at a time will do". Until the
/// table is cut, others still use the upper half of a stripe that has been folded.
struct FoldsStripeByStripe : ResizesUnderAllLocks {
  static void shrink(StripedBuckets& table) {
    for (std::size_t stripe = 0; stripe < table.stripes.size(); ++stripe) {
      const std::lock_guard lock(table.stripes[stripe]);
      table.fold(stripe);
    }
    const auto locks = table.lock_all();
    table.buckets.resize(table.buckets.size() / 2);
  }
};
using PiecemealShrink = Unvalidated<AsMap<StripedHash<FoldsStripeByStripe>>>;

/// The fault: clearing tombstones "moves no key", so it is done outside the sequence lock. A probe
/// then stops at a gap, short of its key.
struct ClearsTombstonesFirst {
  static void purge(ProbedSlots& table) {
    table.clear_tombstones();
    ++table.sequence;
    table.reseat_displaced();
    ++table.sequence;
  }
};
using EarlyPurge = Unvalidated<OpenHash<ClearsTombstonesFirst>>;

/// The fault: a batch is stamped when it is opened, which protects its first node alone.
struct StampedWhenOpened : RetiredBatch {
  void add(ChainNode* node, Epoch unlinked_in) {
    if (nodes.empty()) stamp = unlinked_in;
    nodes.emplace_back(node);
  }
};
using StaleBatchStamp = Unvalidated<EpochHash<StampedWhenOpened>>;

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_MAP(InnerSplit, "mutant/full-size-inner-split",
              "Splits an inner node without changing its version");
HINDSIGHT_MAP(PiecemealShrink, "mutant/full-size-piecemeal-shrink",
              "Halves the table under one lock at a time");
HINDSIGHT_SET(EarlyPurge, "mutant/full-size-early-purge",
              "Clears tombstones before it takes the sequence lock");
HINDSIGHT_SET(StaleBatchStamp, "mutant/full-size-stale-batch-stamp",
              "Frees a batch of 1,000 nodes by the epoch of its first");
