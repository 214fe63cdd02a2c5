// Unmodified libraries behind plain adapters, for the controlled scheduler's tests.
#include <cds/container/michael_list_hp.h>
#include <cds/container/skip_list_set_hp.h>
#include <cds/init.h>
#include <oneapi/tbb/concurrent_set.h>

#include <hindsight/adapter.hpp>
#include <libcuckoo/cuckoohash_map.hh>
#include <xenium/harris_michael_list_based_set.hpp>
#include <xenium/reclamation/generic_epoch_based.hpp>
#include <xenium/reclamation/hazard_pointer.hpp>

namespace {

using hindsight::Key;
using hindsight::Value;

struct TbbSet {
  tbb::concurrent_set<Key> set;

  bool insert(Key key) { return set.insert(key).second; }
  bool contains(Key key) const { return set.contains(key); }
};

template <class Reclaimer>
struct XeniumList {
  xenium::harris_michael_list_based_set<Key, xenium::policy::reclaimer<Reclaimer>> set;

  bool insert(Key key) { return set.emplace(key); }
  bool erase(Key key) { return set.erase(key); }
  bool contains(Key key) { return set.contains(key); }
};

template <class Set>
struct Libcds {
  static constexpr hindsight::Limits limits{.max_threads = 16};
  Set set;

  static void start_process() {
    cds::Initialize();
    static const cds::gc::HP hazard_pointers(Set::c_nHazardPtrCount + 1, limits.max_threads + 1);
  }
  static void start_thread() { cds::threading::Manager::attachThread(); }
  static void stop_thread() { cds::threading::Manager::detachThread(); }

  bool insert(Key key) { return set.insert(key); }
  bool erase(Key key) { return set.erase(key); }
  bool contains(Key key) { return set.contains(key); }
};

struct Cuckoo {
  libcuckoo::cuckoohash_map<Key, Value, std::hash<Key>, std::equal_to<>,
                            std::allocator<std::pair<const Key, Value>>, 1>
      map{2};

  Cuckoo() { map.minimum_load_factor(0); }

  bool insert(Key key, Value value) { return map.insert(key, value); }
  bool erase(Key key) { return map.erase(key); }
  std::optional<Value> get(Key key) const {
    Value value = 0;
    return map.find(key, value) ? std::optional(value) : std::nullopt;
  }
};

using XeniumHazard = XeniumList<xenium::reclamation::hazard_pointer<>>;
using XeniumEpoch = XeniumList<xenium::reclamation::epoch_based<>>;
using LibcdsList = Libcds<cds::container::MichaelList<cds::gc::HP, Key>>;
using LibcdsSkipList = Libcds<cds::container::SkipListSet<cds::gc::HP, Key>>;

}  // namespace

HINDSIGHT_SET(TbbSet, "tbb/concurrent-set");
HINDSIGHT_SET(XeniumHazard, "xenium/hazard-list");
HINDSIGHT_SET(XeniumEpoch, "xenium/epoch-list");
HINDSIGHT_SET(LibcdsList, "libcds/michael-list");
HINDSIGHT_SET(LibcdsSkipList, "libcds/skip-list");
HINDSIGHT_MAP(Cuckoo, "libcuckoo/one-slot");
