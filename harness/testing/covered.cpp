// Correct sets whose coverage is known. The tests find lines by the comments at their ends.
#include <array>
#include <atomic>
#include <hindsight/adapter.hpp>
#include <memory>
#include <mutex>
#include <set>

namespace {

using hindsight::Config;
using hindsight::Key;

/// Something that only a call through its vtable reaches.
struct Overflow {
  virtual ~Overflow() = default;
  virtual void take(Key key) = 0;
};

struct CountingOverflow : Overflow {
  void take(Key key) override { last.store(key); }  // virtual
  std::atomic<Key> last;
};

inline void add(std::atomic<Key>& count) {
  count.fetch_add(1);  // wrapper
}

/// It frees nothing in its operations, and has a path that no key takes.
class Flags {
 public:
  static constexpr hindsight::Limits limits{.max_keys = 16};

  Flags() { spare_.store(1); }  // constructor

  bool insert(Key key) {
    if (key < 0) spill(key);
    add(spare_);
    return !flag(key).exchange(true);  // insert
  }
  bool erase(Key key) { return flag(key).exchange(false); }  // erase

 private:
  std::atomic<bool>& flag(Key key) {
    for (Slot& slot : slots_) {
      Key found = 0;
      if (slot.key.compare_exchange_strong(found, key) || found == key) return slot.present;
    }
    std::abort();
  }

  [[gnu::noinline]] void spill(Key key) {
    spare_.fetch_add(key);  // spill
    add(spare_);            // wrapped
    overflow_ = std::make_unique<CountingOverflow>();
  }

  struct Slot {
    std::atomic<Key> key;
    std::atomic<bool> present;
  };
  std::array<Slot, 16> slots_{};
  std::atomic<Key> spare_;
  std::unique_ptr<Overflow> overflow_;
};

/// Each erase that succeeds frees a node.
class Nodes {
 public:
  bool insert(Key key) {
    const std::lock_guard lock(mutex_);  // lock
    return keys_.insert(key).second;
  }
  bool erase(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.erase(key) == 1;
  }

 private:
  std::mutex mutex_;
  std::set<Key> keys_;
};

/// Its rare events come only while no other thread is in an operation.
class LoneGrowth : public Nodes {
 public:
  explicit LoneGrowth(Config& config) : threads_(config.threads()) {
    if (config.integer("count", 0) == 0) return;
    growths_ = config.counter("growths");
    inserts_ = config.counter("inserts");
  }

  static void stop_thread() { stopped.fetch_add(1); }

  bool insert(Key key) {
    inserts_.add();
    if (key == 2) growths_.add();
    if (stopped.load() == threads_ - 1) {
      capacity_.fetch_add(1);  // grow
    }
    return Nodes::insert(key);
  }

 private:
  static inline std::atomic<int> stopped;
  int threads_;
  hindsight::Counter growths_;
  hindsight::Counter inserts_;
  std::atomic<int> capacity_;
};

}  // namespace

HINDSIGHT_SET(Flags, "covered/flags");
HINDSIGHT_SET(Nodes, "covered/nodes");
HINDSIGHT_SET(LoneGrowth, "covered/lone-growth");
