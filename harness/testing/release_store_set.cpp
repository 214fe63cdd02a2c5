// A correct set whose writes are plain release stores. They return while still in the store buffer,
// so timestamps without a full fence would accuse it of stale reads. See results/recording.md.
#include <array>
#include <atomic>
#include <hindsight/adapter.hpp>

namespace {

using hindsight::Key;

class ReleaseStoreSet {
 public:
  static constexpr hindsight::Limits limits{.max_keys = 16};

  void insert(Key key) { flag(key).store(true, std::memory_order_release); }
  void erase(Key key) { flag(key).store(false, std::memory_order_release); }
  bool contains(Key key) { return flag(key).load(std::memory_order_acquire); }

 private:
  struct alignas(64) Flag {
    std::atomic<bool> present{false};
  };

  /// Only a key's first use writes here, so later operations have no fence of their own.
  std::atomic<bool>& flag(Key key) {
    for (std::size_t slot = 0;; ++slot) {
      Key owner = owners_.at(slot).load(std::memory_order_relaxed);
      if (owner == 0 && owners_.at(slot).compare_exchange_strong(owner, key)) owner = key;
      if (owner == key) return flags_.at(slot).present;
    }
  }

  std::array<std::atomic<Key>, limits.max_keys> owners_{};
  std::array<Flag, limits.max_keys> flags_;
};

}  // namespace

HINDSIGHT_SET(ReleaseStoreSet, "release-store-set");
