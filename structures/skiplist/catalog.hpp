// The lock-free skip lists: each is a node implementation, a traversal and an order.
#pragma once

#include "skiplist/orders.hpp"
#include "skiplist/skiplist.hpp"
#include "skiplist/traversals.hpp"

namespace hindsight::structures {

using EagerTaggedOrdered = SkipList<TaggedNodes, Eager, Ordered>;
using EagerTaggedShuffled = SkipList<TaggedNodes, Eager, Shuffled>;
using EagerBoxedOrdered = SkipList<BoxedNodes, Eager, Ordered>;
using EagerBoxedShuffled = SkipList<BoxedNodes, Eager, Shuffled>;
using LazyTaggedOrdered = SkipList<TaggedNodes, Lazy, Ordered>;
using LazyTaggedShuffled = SkipList<TaggedNodes, Lazy, Shuffled>;
using LazyBoxedOrdered = SkipList<BoxedNodes, Lazy, Ordered>;
using LazyBoxedShuffled = SkipList<BoxedNodes, Lazy, Shuffled>;
using MichaelList = SingleLevel<EagerTaggedOrdered>;
using HarrisList = SingleLevel<LazyTaggedOrdered>;

}  // namespace hindsight::structures
