// The structures that use the weakest memory orders that are right, by their table of orders.
#pragma once

#include "multicopy/bwtree.hpp"
#include "skiplist/catalog.hpp"
#include "weak/hazard_map.hpp"
#include "weak/mapping_table.hpp"
#include "weak/seqlock_map.hpp"
#include "weak/skiplist_nodes.hpp"
#include "weak/snapshot_cell.hpp"

namespace hindsight::structures {

template <class Orders = SkipListOrders>
using WeakSkipList = SkipList<WeakTaggedNodes<Orders>, Eager, Ordered>;
template <class Orders = ListOrders>
using WeakHarrisList = SingleLevel<SkipList<WeakTaggedNodes<Orders>, Lazy, Ordered>>;
template <class Orders = PointerOrders>
using WeakLsm = AsUpsertMap<LockFreeLsm<WeakSnapshotCell<Orders>>>;
template <class Orders = PointerOrders>
using WeakBwTree = AsMap<BwTree<WeakMappingTable<Orders>>>;

}  // namespace hindsight::structures
