// The structures that keep several copies of a key.
#pragma once

#include "multicopy/bwtree.hpp"
#include "multicopy/jellyfish.hpp"
#include "multicopy/lock_free_lsm.hpp"
#include "multicopy/lsm_dag.hpp"
#include "multicopy/store.hpp"

namespace hindsight::structures {

using LsmList = AsUpsertMap<Multicopy<LsmListNodes>>;
using LsmTree = AsUpsertMap<Multicopy<LsmTreeNodes>>;
using LsmDag = AsUpsertMap<Multicopy<LsmDagNodes, MergeDownAndShortcut>>;
using DifferentialFile = AsUpsertMap<Multicopy<DifferentialFileNodes>>;
using LsmLockFree = AsUpsertMap<LockFreeLsm<>>;
using LockFreeStore = AsStore<LsmLockFree, Promise::atomic>;
using DeltaChainBwTree = AsMap<BwTree<>>;
using LazyJellyFish = JellyFish<>;

}  // namespace hindsight::structures
