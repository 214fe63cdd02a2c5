// libcds's sets, with its hazard pointers.
#include <cds/container/ellen_bintree_set_hp.h>
#include <cds/container/feldman_hashset_hp.h>
#include <cds/container/michael_list_hp.h>
#include <cds/container/skip_list_set_hp.h>
#include <cds/init.h>

#include <hindsight/adapter.hpp>

namespace hindsight::structures {
namespace {

namespace container = cds::container;
using cds::gc::HP;

// NOLINTBEGIN(clang-analyzer-unix.Malloc): it takes a method of libcds's for the C library's free.
template <class Set>
struct CdsSet {
  /// The collector has to know how many threads there can be.
  static constexpr Limits limits{.max_threads = 64};
  Set set;

  static void start_process() {
    cds::Initialize();
    static const HP collector(Set::c_nHazardPtrCount, limits.max_threads);
  }
  static void start_thread() { cds::threading::Manager::attachThread(); }
  static void stop_thread() { cds::threading::Manager::detachThread(); }

  bool insert(Key key) { return set.insert(key); }
  bool contains(Key key) { return set.contains(key); }

  bool erase(Key key) {
    const bool was_present = set.erase(key);
    HP::scan();  // or nothing would be freed until hundreds of nodes had been retired
    return was_present;
  }
};
// NOLINTEND(clang-analyzer-unix.Malloc)

struct CdsSkipListTraits : container::skip_list::traits {
  using random_level_generator = cds::intrusive::skip_list::turbo<8>;
};

struct CdsTreeTraits : container::ellen_bintree::traits {
  struct CopyKey {
    void operator()(Key& key, Key value) const { key = value; }
  };
  using key_extractor = CopyKey;
  using less = std::less<Key>;
};

/// It keeps only hashes, so no two keys may share one.
struct CdsFeldmanTraits : container::feldman_hashset::traits {
  struct Identity {
    const Key& operator()(const Key& key) const { return key; }
  };
  using hash_accessor = Identity;
};

/// With the smallest arrays that it allows.
struct SmallFeldmanSet : container::FeldmanHashSet<HP, Key, CdsFeldmanTraits> {
  SmallFeldmanSet() : FeldmanHashSet(/*head_bits=*/4, /*array_bits=*/2) {}
};

using CdsList = CdsSet<container::MichaelList<HP, Key>>;
using CdsSkipList = CdsSet<container::SkipListSet<HP, Key, CdsSkipListTraits>>;

/// Its extract_min is documented to take a key that is "nearly" the least.
struct CdsTree : CdsSet<container::EllenBinTreeSet<HP, Key, Key, CdsTreeTraits>> {
  static constexpr Promises promises{.take_min = Promise::weak};

  std::optional<Key> take_min() {
    const auto least = set.extract_min();
    return least ? std::optional(*least) : std::nullopt;
  }
};

}  // namespace

HINDSIGHT_SET(CdsList, "library/libcds-michael-list", "libcds's MichaelList");
HINDSIGHT_SET(CdsSkipList, "library/libcds-skip-list", "libcds's SkipListSet");
HINDSIGHT_SET(CdsTree, "library/libcds-ellen-tree", "libcds's EllenBinTreeSet");
HINDSIGHT_SET(CdsSet<SmallFeldmanSet>, "library/libcds-feldman-hash", "libcds's FeldmanHashSet");

}  // namespace hindsight::structures
