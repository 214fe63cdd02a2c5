#include "multicopy/catalog.hpp"

using namespace hindsight::structures;

HINDSIGHT_MAP(AsStore<LsmList>, "lsm/list",
              "LSM tree: an append array above a list of sorted arrays");
HINDSIGHT_MAP(AsStore<LsmTree>, "lsm/tree",
              "LSM tree with two successors a node, and partial merges");
HINDSIGHT_MAP(AsStore<LsmDag>, "lsm/dag", "LSM tree whose shortcuts give nodes two predecessors");
HINDSIGHT_MAP(AsStore<DifferentialFile>, "lsm/differential-file",
              "A differential file above a main file");
HINDSIGHT_MAP(LockFreeStore, "lsm/lock-free",
              "LSM tree that swaps an immutable list of runs by CAS");
HINDSIGHT_MAP(WithScans<DeltaChainBwTree>, "bwtree/delta-chain",
              "Lock-free B-link tree of delta chains");
HINDSIGHT_VERSIONED_MAP(LazyJellyFish, "jellyfish/lazy",
                        "Append-only skip list with a list of versions per key");
