// Sets whose results are always right, but for "aba", and which misuse memory or block.
#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <hindsight/adapter.hpp>
#include <mutex>
#include <thread>
#include <vector>

// NOLINTBEGIN(clang-analyzer-unix.Malloc,clang-analyzer-cplusplus.NewDelete*): the faults under
// test

namespace detectable {

using hindsight::Config;
using hindsight::Key;

/// Hides a value's history from the compiler, which would warn of the faults or remove them.
template <class T>
T opaque(T value) {
  asm volatile("" : "+r"(value) : : "memory");
  return value;
}

/// Wait-free. `Extra::run` comes before each insert.
template <class Extra>
class Flags {
 public:
  static constexpr hindsight::Limits limits{.max_keys = 8};

  explicit Flags(const Config& config) : how_(config.text("how")) {}

  bool insert(Key key) {
    extra_.run(how_);
    return !slot(key).exchange(true);
  }
  bool contains(Key key) { return slot(key).load(); }

 protected:
  Extra& extra() { return extra_; }

 private:
  std::atomic<bool>& slot(Key key) {
    for (std::size_t i = 0;; ++i) {
      Key owner = 0;
      if (keys_.at(i).compare_exchange_strong(owner, key) || owner == key) return flags_.at(i);
    }
  }

  std::string how_;
  Extra extra_;
  std::array<std::atomic<Key>, 8> keys_{};
  std::array<std::atomic<bool>, 8> flags_{};
};

struct Node {
  std::array<long, 5> words{};
  std::atomic<long> count{0};
  std::mutex mutex;
};

Node* const loaded_node = new Node;  // NOLINT(cert-err58-cpp)

Node* freed_node(const std::string& how) {
  Node* node = nullptr;
  if (how == "malloc" || how == "realloc") {
    node = static_cast<Node*>(opaque(std::calloc(1, sizeof(Node))));
    how == "malloc" ? std::free(opaque(node)) : void(opaque(std::realloc(opaque(node), 4096)));
    return node;
  }
  node = how == "loaded" ? loaded_node : opaque(new Node);  // allocation
  delete opaque(node);                                      // first free
  return node;
}

struct Stale {
  static void run(const std::string& how) {
    Node* node = freed_node(how);
    std::array<char, sizeof(Node)> copy{};
    if (how == "write") {
      node->words[4] = 1;
    } else if (how == "atomic") {
      node->count.fetch_add(1);
    } else if (how == "lock") {
      const std::lock_guard lock(node->mutex);
    } else if (how == "memcpy") {
      std::memcpy(opaque(copy.data()), node->words.data(), opaque(sizeof node->words));
    } else if (how == "delete") {
      delete node;  // second free
    } else {
      opaque(node->words[2]);  // stale read
    }
  }
};

/// Frees a block, and uses the next ones, which may lie at the same address or beside it.
struct Tidy {
  static void run(const std::string& how) {
    char* before = opaque(new char[17]);
    std::memcpy(opaque(before), freed_node(how), opaque(std::size_t{0}));
    Node* node = opaque(new Node);
    before[16] = static_cast<char>(node->count.fetch_add(1));
    delete opaque(node);
    delete[] opaque(before);
  }
};

/// Takes a block for the old one if it has the old one's address.
struct Aba {
  static void run(const std::string& how) {
    const auto old = opaque(reinterpret_cast<std::uintptr_t>(freed_node(how)));
    if (opaque(reinterpret_cast<std::uintptr_t>(new Node)) == old) std::abort();
  }
};

/// Reads through a stale pointer, which does harm only if the memory is in use again.
struct StaleAfterReuse {
  static void run(const std::string& how) {
    const Node* stale = freed_node(how);
    opaque(new Node)->words[0] = 1;
    if (opaque(stale)->words[0] == 1) std::abort();
  }
};

struct Statistics {
  void note_call() { calls = opaque(calls) + 1; }
  void note_in_library() { opaque(&sizes)->assign(opaque(std::size_t{4}), 1); }
  void note_other() { others = opaque(others) + 1; }

  void run(const std::string& how) {
    how == "library" ? note_in_library() : note_call();
    if (how == "both") note_other();
  }

  long calls = 0;
  long others = 0;
  std::vector<long> sizes = std::vector<long>(4);
};

struct Waiter {
  void run(const std::string& how) {
    if (how == "mutex") {
      const std::lock_guard lock(mutex);  // holds the others up
    } else if (how == "try") {
      const std::unique_lock lock(mutex, std::try_to_lock);
    } else {
      for (long spins = 0; taken.exchange(true); spins += how == "counting" ? 1 : 0) {
        if (how == "yield") std::this_thread::yield();
        if (how == "futex") taken.wait(true);
        if (how == "sleep") std::this_thread::sleep_for(std::chrono::microseconds(50));
        opaque(spins);
      }
      taken.store(false);
      taken.notify_all();
    }
  }

  std::mutex mutex;
  std::atomic<bool> taken{false};
};

/// Maintenance takes a lock that no client wants, but with "count-on-it", an insert waits for it.
struct Maintained {
  void run(const std::string& how) {
    if (how != "count-on-it" || !running.load()) return;
    wanted.store(true);
    for (const long before = steps.load(); steps.load() == before && running.load();) {
    }
  }
  bool maintain() {
    const std::lock_guard lock(mutex);
    running.store(true);
    steps.fetch_add(1);
    running.store(false);
    return wanted.exchange(false);
  }

  std::mutex mutex;
  std::atomic<bool> running{false};
  std::atomic<bool> wanted{false};
  std::atomic<long> steps{0};
};

struct WithMaintenance : Flags<Maintained> {
  using Flags::Flags;

  bool maintain() { return extra().maintain(); }
};

/// Lock-free operations, but a thread cannot join in while one is in progress.
class SlowToJoin : public Flags<Tidy> {
 public:
  using Flags::Flags;

  static void start_thread() {
    while (busy.load() != 0) std::this_thread::yield();
  }
  bool insert(Key key) {
    ++busy;
    const bool inserted = Flags::insert(key);
    --busy;
    return inserted;
  }

 private:
  static inline std::atomic<int> busy{0};
};

}  // namespace detectable

// NOLINTEND(clang-analyzer-unix.Malloc,clang-analyzer-cplusplus.NewDelete*)

using namespace detectable;

HINDSIGHT_SET(Flags<Stale>, "stale");
HINDSIGHT_SET(Flags<Tidy>, "tidy");
HINDSIGHT_SET(Flags<Aba>, "aba");
HINDSIGHT_SET(Flags<StaleAfterReuse>, "stale-after-reuse");
HINDSIGHT_SET(Flags<Statistics>, "statistics");
HINDSIGHT_SET(Flags<Waiter>, "waiter");
HINDSIGHT_SET(WithMaintenance, "maintained");
HINDSIGHT_SET(SlowToJoin, "slow-to-join");
