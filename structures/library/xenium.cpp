// xenium's lists and hash map. Its reclaimers are set to free a node as soon as they may.
#include <cassert>  // its list uses assert without including this
#include <hindsight/adapter.hpp>
#include <thread>
#include <xenium/harris_michael_list_based_set.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>
#include <xenium/reclamation/hazard_pointer.hpp>
#include <xenium/vyukov_hash_map.hpp>

namespace hindsight::structures {
namespace {

namespace policy = xenium::policy;
namespace reclamation = xenium::reclamation;

/// Three pointers for each thread, and a scan whenever a node is retired.
using HazardPointers = reclamation::hazard_pointer<>::with<
    policy::allocation_strategy<reclamation::hp_allocation::static_strategy<3, 0, 0>>>;

/// Each operation tries to advance the epoch.
using Epochs = reclamation::generic_epoch_based<>::with<
    policy::scan_frequency<0>, policy::scan<reclamation::scan::all_threads>,
    policy::region_extension<reclamation::region_extension::none>>;

template <class Reclaimer>
struct XeniumList {
  xenium::harris_michael_list_based_set<Key, policy::reclaimer<Reclaimer>> set;

  bool insert(Key key) { return set.emplace(key); }
  bool erase(Key key) { return set.erase(key); }
  bool contains(Key key) { return set.contains(key); }
};

/// A thread that ends leaves its retired nodes to the others, and 0.0.2 can free those orphans too
/// soon. Here it first waits for its own to be freed, so that a run goes on past that fault.
struct EpochListWithoutOrphans : XeniumList<Epochs> {
  struct Marker : Epochs::enable_concurrent_ptr<Marker> {
    explicit Marker(bool& flag) : freed(flag) {}
    Marker(const Marker&) = delete;
    Marker& operator=(const Marker&) = delete;
    ~Marker() override { freed = true; }

    bool& freed;
  };
  using Guard = Epochs::concurrent_ptr<Marker>::guard_ptr;

  static constexpr Promises promises{.entries = Promise::alone};

  std::vector<Key> entries() {
    std::vector<Key> keys;
    for (const Key key : set) keys.push_back(key);
    return keys;
  }

  static void stop_thread() {
    bool freed = false;
    auto* const retired_last = new Marker(freed);
    Guard(retired_last).reclaim();
    while (!freed) {  // NOLINT(bugprone-infinite-loop): the marker's destructor sets it
      Guard(retired_last).reset();  // only to enter a critical region, which advances the epoch
      std::this_thread::yield();
    }
  }
};

/// Its iterators are documented as safe beside writes. This is apart, so that their fault hides no
/// other, and has epochs since an iterator needs more hazard pointers than the other list has.
struct IteratedList : EpochListWithoutOrphans {
  static constexpr Promises promises{.entries = Promise::weak};
};

/// A bucket holds three keys. Below 128 buckets a fourth doubles the table, and from there on it
/// overflows into a list.
template <class Hash, std::size_t Buckets>
class VyukovMap {
 public:
  static constexpr Promises promises{.take = Promise::atomic, .get_or_insert = Promise::atomic};

  Value get_or_insert(Key key, Value value) { return *map_.get_or_emplace(key, value).first; }

  std::optional<Value> take(Key key) {
    typename Map::accessor taken;
    return map_.extract(key, taken) ? std::optional(*taken) : std::nullopt;
  }

  bool insert(Key key, Value value) { return map_.emplace(key, value); }
  bool erase(Key key) { return map_.erase(key); }

  std::optional<Value> get(Key key) const {
    typename Map::accessor found;
    return map_.try_get_value(key, found) ? std::optional(*found) : std::nullopt;
  }

 private:
  using Map =
      xenium::vyukov_hash_map<Key, Value, policy::reclaimer<HazardPointers>, policy::hash<Hash>>;
  Map map_{Buckets};
};

struct TwoOf128Buckets {
  std::size_t operator()(Key key) const { return static_cast<std::size_t>(key) * 64; }
};

using GrowingVyukovMap = VyukovMap<std::hash<Key>, 1>;
using OverflowingVyukovMap = VyukovMap<TwoOf128Buckets, 128>;

}  // namespace

HINDSIGHT_SET(XeniumList<HazardPointers>, "library/xenium-hazard-list",
              "xenium's Harris-Michael list, with hazard pointers");
HINDSIGHT_SET(IteratedList, "library/xenium-iterated-list",
              "xenium's Harris-Michael list, iterated beside writes");
HINDSIGHT_SET(EpochListWithoutOrphans, "library/xenium-epoch-list",
              "xenium's Harris-Michael list, with epochs. A thread frees its nodes before it ends");
HINDSIGHT_SET(XeniumList<Epochs>, "library/xenium-epoch-orphans",
              "xenium's Harris-Michael list, with epochs. A thread may end with nodes to free");
HINDSIGHT_MAP(GrowingVyukovMap, "library/xenium-vyukov",
              "xenium's Vyukov hash map, growing from one bucket");
HINDSIGHT_MAP(OverflowingVyukovMap, "library/xenium-vyukov-overflow",
              "xenium's Vyukov hash map, with buckets that overflow into lists");

}  // namespace hindsight::structures
