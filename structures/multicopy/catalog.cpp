#include "multicopy/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_MAP(LsmList, "lsm/list", "LSM tree: an append array above a list of sorted arrays");
HINDSIGHT_MAP(LsmTree, "lsm/tree", "LSM tree with two successors a node, and partial merges");
HINDSIGHT_MAP(LsmDag, "lsm/dag", "LSM tree whose shortcuts give nodes two predecessors");
HINDSIGHT_MAP(DifferentialFile, "lsm/differential-file", "A differential file above a main file");
HINDSIGHT_MAP(LsmLockFree, "lsm/lock-free", "LSM tree that swaps an immutable list of runs by CAS");
HINDSIGHT_MAP(DeltaChainBwTree, "bwtree/delta-chain", "Lock-free B-link tree of delta chains");
HINDSIGHT_VERSIONED_MAP(LazyJellyFish, "jellyfish/lazy",
                        "Append-only skip list with a list of versions per key");
