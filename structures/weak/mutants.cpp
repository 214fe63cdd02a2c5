// Each mutant relaxes one order, and is right under sequential consistency. A relaxed fence is no
// fence at all.
#include "weak/catalog.hpp"

namespace hindsight::structures {
namespace {

struct RelaxedPublish : ListOrders {
  static constexpr auto publish = std::memory_order_relaxed;
};
template <class Orders>
struct RelaxedFollow : Orders {
  static constexpr auto follow = std::memory_order_relaxed;
};
struct NoReaderFence : HazardOrders {
  static constexpr auto after_announcing = std::memory_order_relaxed;
};
struct NoScanFence : HazardOrders {
  static constexpr auto before_scanning = std::memory_order_relaxed;
};
struct NoReleaseFence : SeqlockOrders {
  static constexpr auto before_writing = std::memory_order_relaxed;
};
struct NoAcquireFence : SeqlockOrders {
  static constexpr auto after_reading = std::memory_order_relaxed;
};
struct RelaxedUnlock : SeqlockOrders {
  static constexpr auto unlock = std::memory_order_relaxed;
};
struct RelaxedFirstLook : SeqlockOrders {
  static constexpr auto first_look = std::memory_order_relaxed;
};

template <class Orders>
using HazardMutant = Unvalidated<AsMap<HazardMap<Orders>>>;
template <class Orders>
using SeqlockMutant = Unvalidated<AsMap<SeqlockMap<Orders>>>;

}  // namespace
}  // namespace hindsight::structures

using namespace hindsight::structures;

HINDSIGHT_SET(Unvalidated<WeakHarrisList<RelaxedPublish>>, "mutant/weak-harris-relaxed-link",
              "Links a node without releasing its next pointer");
HINDSIGHT_SET(Unvalidated<WeakSkipList<RelaxedFollow<SkipListOrders>>>,
              "mutant/weak-skiplist-relaxed-follow",
              "Follows a pointer without acquiring the node's own pointers");
HINDSIGHT_MAP(Unvalidated<WeakBwTree<RelaxedFollow<PointerOrders>>>,
              "mutant/weak-bwtree-relaxed-read",
              "Reads a page's record without acquiring the pages that it names");
HINDSIGHT_MAP(HazardMutant<NoReaderFence>, "mutant/weak-hazard-no-reader-fence",
              "Has no seq_cst fence between announcing a pointer and checking it");
HINDSIGHT_MAP(HazardMutant<NoScanFence>, "mutant/weak-hazard-no-scan-fence",
              "Has no seq_cst fence between unlinking a table and scanning the hazards");
HINDSIGHT_MAP(SeqlockMutant<NoReleaseFence>, "mutant/weak-seqlock-no-release-fence",
              "Has no release fence between taking the lock and writing");
HINDSIGHT_MAP(SeqlockMutant<NoAcquireFence>, "mutant/weak-seqlock-no-acquire-fence",
              "Has no acquire fence between reading and checking the version");
HINDSIGHT_MAP(SeqlockMutant<RelaxedUnlock>, "mutant/weak-seqlock-relaxed-unlock",
              "Unlocks with a relaxed store");
HINDSIGHT_MAP(SeqlockMutant<RelaxedFirstLook>, "mutant/weak-seqlock-relaxed-version",
              "Starts a search with a relaxed load of the version");
