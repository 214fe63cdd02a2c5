// Faulty structures that are written as libraries are: with wrappers, arrays and static variables.
// A test finds a line by the comment on it.
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <hindsight/adapter.hpp>
#include <memory>
#include <mutex>

namespace named {

using hindsight::Key;

template <class T>
class Shared {
 public:
  [[nodiscard]] T get() const { return value_.load(); }
  void set(T value) { value_.store(value); }

 private:
  std::atomic<T> value_{};
};

std::atomic<long> calls{0};
Shared<int> used;

struct Leaf {
  long header = 0;
  std::array<Shared<Key>, 8> keys;
};

/// Two inserts can take one slot. Every call also adds to a statistic, which bears on nothing.
struct Slots {
  static constexpr hindsight::Limits limits{.max_keys = 4};

  void insert(Key key) const {
    for (int i = 0; i < 3; ++i) calls.fetch_add(1);
    if (contains(key)) return;
    const int slot = used.get();                                                 // takes a slot
    leaf->keys.at(static_cast<std::size_t>(slot) % leaf->keys.size()).set(key);  // fills it
    used.set(slot + 1);
  }

  [[nodiscard]] bool contains(Key key) const {
    bool found = false;
    for (const Shared<Key>& slot : leaf->keys) found = found || slot.get() == key;
    return found;
  }

  std::unique_ptr<Leaf> leaf = std::make_unique<Leaf>();
};

/// Its two operations take the locks in opposite orders.
struct Locks {
  struct Held {
    int index;
    std::unique_lock<std::mutex> lock;
  };

  Held hold(int index) {
    std::mutex& mutex = index == 0 ? left : right;
    return {index, std::unique_lock(mutex)};  // takes a lock
  }
  void cross(int first) {
    const Held one = hold(first);
    const Held other = hold(1 - one.index);
    crossings += other.index;
  }

  void insert(Key key) {
    cross(0);
    present.store(key);
  }
  bool contains(Key key) {
    cross(1);
    return present.load() == key;
  }

  static constexpr hindsight::Limits limits{.max_keys = 1};
  std::atomic<Key> present{-1};
  std::mutex left;
  std::mutex right;
  int crossings = 0;
};

/// Passes a message with relaxed orders. It stands in for weak hardware by always failing on real
/// threads, whose ids are below those under control.
struct RelaxedMessage {
  void insert(Key /*key*/) {
    data.store(1, std::memory_order_relaxed);
    ready.store(true, std::memory_order_relaxed);  // publishes
  }
  [[nodiscard]] bool contains(Key /*key*/) const {
    if (gettid() <= 1 << 22) std::abort();
    const bool is_ready = ready.load(std::memory_order_relaxed);  // subscribes
    if (is_ready && data.load(std::memory_order_relaxed) == 0) std::abort();
    return is_ready;
  }

  std::atomic<int> data{0};
  std::atomic<bool> ready{false};
};

}  // namespace named

HINDSIGHT_SET(named::Slots, "slots");
HINDSIGHT_SET(named::Locks, "locks");
HINDSIGHT_SET(named::RelaxedMessage, "relaxed-message");
