// Sets and maps whose faults need a large structure, a long wait or a switch inside assembly. Most
// are correct with `--set fixed=1`.
#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>
#include <hindsight/adapter.hpp>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

namespace deep {

using hindsight::Config;
using hindsight::Key;
using namespace std::chrono_literals;

bool is_fixed(const Config& config) {
  return config.integer("fixed", 0) == 1;
}

/// Its keys move to a second set at the 300th, and the lock is dropped half way. The padding makes
/// a checkpoint watch pages.
class LateMove {
 public:
  explicit LateMove(const Config& config) : fixed_(is_fixed(config)) {}

  bool insert(Key key) {
    std::unique_lock lock(mutex_);
    padding_[static_cast<std::size_t>(key) * 4099 % padding_.size()] ^= 1;
    if (!keys_.insert(key).second) return false;
    if (keys_.size() != 300 || std::exchange(moved_, true)) return true;
    std::set<Key> moving = std::exchange(keys_, {});
    if (!fixed_) {
      lock.unlock();
      lock.lock();
    }
    keys_.merge(moving);
    return true;
  }
  bool erase(Key key) {
    const std::lock_guard lock(mutex_);
    return keys_.erase(key) == 1;
  }

 private:
  bool fixed_;
  bool moved_ = false;
  std::mutex mutex_;
  std::set<Key> keys_;
  std::vector<char> padding_ = std::vector<char>(1U << 18U);
};

/// `--set full=HOW` says what it does past its 2,048 keys.
template <int MostKeys>
class FixedTable {
 public:
  static constexpr hindsight::Limits limits{.max_keys = MostKeys};
  explicit FixedTable(const Config& config) : throws_(config.text("full") == "throw") {}

  bool insert(Key key) {
    const std::lock_guard lock(mutex_);
    for (std::size_t i = static_cast<std::size_t>(key) * 0x9E3779B97F4A7C15U >> 53U, tries = 0;;
         ++i) {
      Key& slot = slots_.at(i % slots_.size());
      if (slot == 0 || slot == key) return std::exchange(slot, key) == 0;
      if (throws_ && ++tries > slots_.size()) throw std::length_error("full");
    }
  }

 private:
  bool throws_;
  std::mutex mutex_;
  std::array<Key, 2048> slots_{};
};

/// A thread with a long period frees old versions, whoever may be reading them.
class SlowSweeper {
 public:
  explicit SlowSweeper(const Config& config)
      : fixed_(is_fixed(config)),
        period_(config.integer("period", 500)),
        sweeper_([this] { sweep(); }) {}
  ~SlowSweeper() {
    stopping_ = true;
    sweeper_.join();
    delete current_.load();
    for (const Version* version : retired_) delete version;
  }

  bool contains(Key key) {
    // A guard against deadlock, which must not notice that the sweeper's sleep was cut short.
    const auto start =
        fixed_ ? std::chrono::steady_clock::now() : std::chrono::steady_clock::time_point();
    std::unique_lock lock(mutex_, std::defer_lock);
    if (fixed_) lock.lock();
    const bool found = std::ranges::count(*current_.load(), key) > 0;
    if (fixed_ && std::chrono::steady_clock::now() - start > 400ms) std::abort();
    return found;
  }
  bool insert(Key key) {
    const std::lock_guard lock(mutex_);
    if (std::ranges::count(*current_.load(), key) > 0) return false;
    auto* next = new Version(*current_);
    next->push_back(key);
    retired_.push_back(current_.exchange(next));
    return true;
  }

 private:
  using Version = std::vector<Key>;

  void sweep() {
    while (!stopping_) {
      std::this_thread::sleep_for(std::chrono::milliseconds(period_));
      const std::lock_guard lock(mutex_);
      for (const Version* version : std::exchange(retired_, {})) delete version;
    }
  }

  bool fixed_;
  long period_;
  std::mutex mutex_;
  std::atomic<Version*> current_{new Version};
  std::vector<Version*> retired_;
  std::atomic<bool> stopping_{false};
  std::thread sweeper_;
};

/// Its constructor takes a million steps, and two inserts of a key can both succeed.
struct LongConstructor {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  LongConstructor() {
    for (std::size_t i = 0; i < scratch.size(); ++i) scratch[i] = static_cast<char>(i % 7);
  }

  bool insert(Key /*key*/) {
    if (present.load()) return false;
    present.store(true);
    return true;
  }
  std::vector<char> scratch = std::vector<char>(1'000'000);
  std::atomic<bool> present{false};
};

/// A stack that frees each node at once, with no hazard pointers, and then a spare one. So the
/// block that a paused pop has seen is never the last to have been freed.
class PairedFrees {
 public:
  ~PairedFrees() {
    while (pop()) {
    }
  }

  void push(hindsight::Value value) {
    auto* node = new Node{value, top_.load()};
    while (!top_.compare_exchange_strong(node->next, node)) {
    }
  }
  std::optional<hindsight::Value> pop() {
    for (Node* node = top_.load(); node != nullptr;) {
      const Node seen = *node;
      if (!top_.compare_exchange_strong(node, seen.next)) continue;
      const auto spare = std::make_unique<Node>();
      delete node;
      return seen.value;
    }
    return std::nullopt;
  }

 private:
  struct Node {
    hindsight::Value value;
    Node* next;
  };
  std::atomic<Node*> top_{nullptr};
};

/// An insert waits for a flag that nothing sets, and counts its tries. With `fixed`, it gives up
/// after a million.
struct CountedSpin {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  explicit CountedSpin(const Config& config) : fixed(is_fixed(config)) {}

  bool insert(Key /*key*/) {
    for (long tries = 0; !(fixed && tries == 1'000'000) && !ready.load(); ++tries) ++all_tries;
    return !present.exchange(true);
  }
  bool fixed;
  std::atomic<bool> ready{false};
  std::atomic<bool> present{false};
  std::atomic<long> all_tries{0};
};

/// Its maintenance loses the keys at its 600th step that has work, which takes a script that calls
/// it.
class LossyMaintenance {
 public:
  bool insert(Key key) {
    const std::lock_guard lock(mutex_);
    ++calls_since_maintenance_;
    return keys_.insert(key).second;
  }
  bool maintain() {
    const std::lock_guard lock(mutex_);
    steps_ += std::exchange(calls_since_maintenance_, 0) > 0 ? 1 : 0;
    if (steps_ == 600) keys_.clear();
    return false;
  }

 private:
  std::mutex mutex_;
  std::set<Key> keys_;
  int calls_since_maintenance_ = 0;
  int steps_ = 0;
};

/// An object with a slow constructor, which counts how often that runs, and a line that needs more
/// calls than any round has.
class RoomyCounter {
 public:
  explicit RoomyCounter(Config& config) {
    config.counter("instances").add();
    for (std::size_t i = 0; i < room_.size(); ++i) room_[i] = static_cast<char>(i % 7);
  }
  long next() {
    const long number = count_.fetch_add(1);
    if (number == std::ssize(room_)) {
      ++overflows_;
    }
    return number;
  }

 private:
  std::vector<char> room_ = std::vector<char>(300'000);
  std::atomic<long> count_{0};
  std::atomic<long> overflows_{0};
};

/// It has three places for the threads that are inside it, and a fourth thread is turned away.
class ThreePlaces {
 public:
  bool insert(Key key) {
    const bool has_place = ++inside_ <= 3;
    const std::lock_guard lock(mutex_);
    --inside_;
    return has_place && keys_.insert(key).second;
  }

 private:
  std::atomic<int> inside_{0};
  std::mutex mutex_;
  std::set<Key> keys_;
};

struct PlainCounter {
  long next() { return count++; }
  bool operator<(const PlainCounter& other) const { return count < other.count; }
  long count = 0;
};

#if defined(__x86_64__)
static volatile int flag_in_assembly = 0;

/// Tests with a volatile load, and sets with an instruction whose operand is relative to itself.
struct AssemblyFlag {
  static constexpr hindsight::Limits limits{.max_keys = 1};
  explicit AssemblyFlag(const Config& config) : fixed(is_fixed(config)) { flag_in_assembly = 0; }

  [[nodiscard]] bool insert(Key /*key*/) const {
    if (flag_in_assembly != 0) return false;
    int old = 1;
    asm volatile("xchgl %0, %1" : "+r"(old), "+m"(flag_in_assembly) : : "memory");
    return !fixed || old == 0;
  }
  bool fixed;
};
#endif

}  // namespace deep

HINDSIGHT_SET(deep::LateMove, "late-move");
HINDSIGHT_SET(deep::FixedTable<0>, "fixed-table");
HINDSIGHT_SET(deep::FixedTable<2048>, "stated-table");
HINDSIGHT_SET(deep::SlowSweeper, "slow-sweeper");
HINDSIGHT_SET(deep::LongConstructor, "long-constructor");
HINDSIGHT_STACK(deep::PairedFrees, "paired-frees");
HINDSIGHT_SET(deep::CountedSpin, "counted-spin");
HINDSIGHT_SET(deep::LossyMaintenance, "lossy-maintenance");
HINDSIGHT_SET(deep::ThreePlaces, "three-places");
HINDSIGHT_OBJECT(deep::RoomyCounter, deep::PlainCounter, "roomy-counter",
                 HINDSIGHT_OPERATION(next));
#if defined(__x86_64__)
HINDSIGHT_SET(deep::AssemblyFlag, "assembly-flag");
#endif
