// The lock-based single-copy structures: each is a template and a node implementation.
#pragma once

#include "single_copy/coupling.hpp"
#include "single_copy/give_up.hpp"
#include "single_copy/link.hpp"
#include "single_copy/nodes/list.hpp"
#include "single_copy/nodes/parity.hpp"
#include "single_copy/two_node.hpp"
#include "single_copy/upkeep.hpp"

namespace hindsight::structures {

using TwoNodeArray = AsSet<TwoNode<ParityNodes>>;
using CouplingList = AsSet<Coupling<ListNodes>>;
using CouplingBst = AsMap<Coupling<RotatingBstNodes, RotateToLeaf>>;
using GiveUpBst = AsMap<GiveUp<RangedBstNodes, PruneVacantLeaves>>;
using GiveUpBTree = AsSet<GiveUp<BTreeNodes, SplitUnderParent>>;
using GiveUpHash = AsSet<GiveUp<HashNodes, ReplaceBucket>>;
using LinkBTree = AsSet<Link<BLinkNodes, SplitInTwoSteps>>;
using LinkHash = AsSet<Link<LinkedHashNodes, LinkBucket>>;

}  // namespace hindsight::structures
