// Small programs whose schedules can be counted, and structures that stall in each way.
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <condition_variable>
#include <stdexcept>
#include <thread>

#include "guarded_set.hpp"

namespace {

using hindsight::Config;
using hindsight::Key;
using LockedSet = hindsight::testing::GuardedSet<std::mutex>;

/// Always empty, as its contains says. That takes `--set steps=N` steps: reading N, and
/// then atomic increments.
struct Stepper {
  explicit Stepper(const Config& config) : steps(config.integer("steps", 1)) {}
  void insert(Key /*key*/) {}
  bool contains(Key /*key*/) {
    for (std::int64_t step = 1, end = steps; step < end; ++step)
      ++cells.at(static_cast<std::size_t>(step));
    return false;
  }
  std::int64_t steps;
  std::array<std::atomic<int>, 16> cells{};
};

/// No synchronisation at all.
struct Unguarded {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  bool present = false;
  bool insert(Key /*key*/) {
    if (present) return false;
    present = true;
    return true;
  }
  bool erase(Key /*key*/) { return std::exchange(present, false); }
};

/// As if it were in a library that was built without the hooks.
struct Uninstrumented {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  int present = 0;
  __attribute__((no_sanitize("thread"), noinline)) bool insert(Key /*key*/) {
    return present++ == 0;
  }
};

struct LockOrder : LockedSet {
  using LockedSet::LockedSet;
  std::mutex first;
  std::mutex second;
  bool insert(Key key) {
    const std::lock_guard one(first);   // insert takes its first lock
    const std::lock_guard two(second);  // insert awaits its second lock
    return LockedSet::insert(key);
  }
  bool erase(Key key) {
    const std::lock_guard one(second);
    const std::lock_guard two(first);
    return LockedSet::erase(key);
  }
};

/// The same, while a thread of its own keeps running.
struct LockOrderWithPoller : LockOrder {
  using LockOrder::LockOrder;
  std::atomic<long> polls{0};
  std::jthread poller{[this](const std::stop_token& stop) {
    for (; !stop.stop_requested(); ++polls) usleep(100);
  }};
};

struct LostWakeUp : LockedSet {
  using LockedSet::LockedSet;
  std::mutex mutex;
  std::condition_variable freed;
  std::atomic<bool> busy{false};
  bool erase(Key key) {
    while (busy.exchange(true)) {
      std::unique_lock guard(mutex);
      freed.wait(guard);
    }
    const bool erased = LockedSet::erase(key);
    busy = false;
    freed.notify_all();
    return erased;
  }
};

struct StaleRetry : LockedSet {
  using LockedSet::LockedSet;
  std::atomic<int> erases{0};
  bool erase(Key key) {
    const int seen = erases;
    for (int expected = seen; !erases.compare_exchange_strong(expected, seen + 1);)
      expected = seen;  // retries for ever
    return LockedSet::erase(key);
  }
};

/// Its count of retries makes every state new.
struct CountingRetry : LockedSet {
  using LockedSet::LockedSet;
  std::atomic<long> retries{0};
  bool erase(Key /*key*/) {
    while (++retries > 0) {
    }
    return false;
  }
};

/// Millions of steps that write nothing, while the other thread spins.
struct SlowLock {
  std::atomic<bool> held{false};
  void lock() {
    while (held.exchange(true)) {
    }
    for (int step = 0; step < 3'000'000; ++step) static_cast<void>(held.load());
  }
  void unlock() { held = false; }
};

/// A token in a pipe.
struct PipeLock {
  std::array<int, 2> ends{};
  PipeLock() {
    if (pipe(ends.data()) != 0) throw std::runtime_error("no pipe");
    unlock();
  }
  ~PipeLock() {
    for (const int end : ends) close(end);
  }
  void lock() {
    char token = 0;
    if (read(ends[0], &token, 1) != 1) std::abort();  // blocks unseen
    usleep(50);
  }
  void unlock() {
    if (write(ends[1], "x", 1) != 1) std::abort();
  }
};

/// Counts in a shared mapping, which no round restores.
long* const outside = static_cast<long*>(
    mmap(nullptr, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0));

struct Unrepeatable : std::mutex {
  std::atomic<int> steps{0};
  void lock() {
    std::mutex::lock();
    for (long step = ++*outside % 7; step > 0; --step) ++steps;
    usleep(50);
  }
};

/// Sound, but fails if its static is restored and the mapping is not.
struct HalfRestored : LockedSet {
  explicit HalfRestored(const Config& config) : LockedSet(config) {
    static long instances = 0;
    if (++instances != ++*outside) throw std::logic_error("the counts differ");
  }
  bool erase(Key key) {
    usleep(50);
    return LockedSet::erase(key);
  }
};

struct Spawning : LockedSet {
  explicit Spawning(const Config& config) : LockedSet(config) {
    if (std::system("true") != 0) std::abort();  // NOLINT(cert-env33-c,concurrency-mt-unsafe)
  }
};

}  // namespace

using hindsight::testing::GuardedSet;
HINDSIGHT_SET(Stepper, "stepper");
HINDSIGHT_SET(Unguarded, "unguarded");
HINDSIGHT_SET(Uninstrumented, "uninstrumented");
HINDSIGHT_SET(LockOrder, "lock-order");
HINDSIGHT_SET(LockOrderWithPoller, "lock-order-with-poller");
HINDSIGHT_SET(LostWakeUp, "lost-wake-up");
HINDSIGHT_SET(StaleRetry, "stale-retry");
HINDSIGHT_SET(CountingRetry, "counting-retry");
HINDSIGHT_SET(GuardedSet<SlowLock>, "slow");
HINDSIGHT_SET(GuardedSet<PipeLock>, "pipe");
HINDSIGHT_SET(GuardedSet<Unrepeatable>, "unrepeatable");
HINDSIGHT_SET(Spawning, "spawning");
HINDSIGHT_SET(HalfRestored, "half-restored");
