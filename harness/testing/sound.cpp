// Correct structures that use each optional part of the adapter API, and throw if the harness does
// not keep its side of it.
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "slow_set.hpp"

namespace {

using namespace hindsight;
using testing::nap;
using testing::SlowSet;

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

bool process_started = false;
thread_local int own_number = -1;

class EveryOption {
 public:
  static constexpr Limits limits{.single_writer = true, .max_keys = 5, .max_threads = 3};

  static void start_process() { process_started = true; }
  static void stop_process() { require(own_number == -1, "threads stop before the process"); }
  static void start_thread(int thread) {
    require(process_started && own_number == -1, "a thread starts once, after the process");
    own_number = thread;
  }
  static void stop_thread() { own_number = -1; }

  explicit EveryOption(const Config& config)
      : threads_(config.threads()),
        steps_(config.counter("maintenance steps")),
        validations_(config.counter("validations")) {
    require(own_number == 0, "thread 0 builds the instance");
    require(threads_ <= limits.max_threads, "the most threads");
    config.counter("capacity")
        .add(static_cast<std::uint64_t>(config.integer("capacity", 4, 2, 64)));
    config.counter("never").add(0);
    if (config.text("mode", "plain") != "plain") config.refuse("the only mode is plain");
  }
  EveryOption(const EveryOption&) = delete;
  EveryOption& operator=(const EveryOption&) = delete;
  ~EveryOption() {
    if (own_number != 0) std::abort();
  }

  bool insert(Key key) {
    require(own_number == 0, "a single writer");
    written_.insert(key);
    require(std::ssize(written_) <= limits.max_keys, "the most keys");
    return set_.insert(key);
  }

  bool contains(Key key) {
    require(own_number >= 0 && own_number < threads_, "clients are numbered from 0");
    ++busy_;
    nap();
    --busy_;
    return set_.contains(key);
  }

  bool maintain() {
    require(own_number == threads_, "maintenance comes after the clients");
    ++busy_;
    steps_.add();
    --busy_;
    return false;
  }

  bool validate() {
    validations_.add();
    return busy_ == 0;
  }

 private:
  SlowSet set_;
  int threads_;
  Counter steps_;
  Counter validations_;
  std::set<Key> written_;
  std::atomic<int> busy_{0};
};

class BlindMap {
 public:
  void put(Key key, Value value) {
    nap();
    const std::lock_guard lock(mutex_);
    entries_[key] = value;
  }

  void erase(Key key) {
    const std::lock_guard lock(mutex_);
    entries_.erase(key);
  }

  std::optional<Value> get(Key key) {
    const std::lock_guard lock(mutex_);
    return entries_.contains(key) ? std::optional(entries_[key]) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Value> entries_;
};

class VersionedMap final {
 public:
  void put(Key key, Value value, Version version) {
    nap();
    const std::lock_guard lock(mutex_);
    Versioned& stored = entries_.try_emplace(key, Versioned{value, version}).first->second;
    if (stored.version <= version) stored = {value, version};
  }

  std::optional<Versioned> get(Key key) {
    const std::lock_guard lock(mutex_);
    return entries_.contains(key) ? std::optional(entries_[key]) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  std::map<Key, Versioned> entries_;
};

/// Its closing reads have to be erases.
struct WithoutReads {
  SlowSet set;
  bool insert(Key key) { return set.insert(key); }
  bool erase(Key key) { return set.erase(key); }
};

/// A large static array and an anonymous mapping, which must both be clean in each round.
struct LargeState : SlowSet {
  static inline std::array<char, 1 << 22> array{};
  static inline char* const pages = static_cast<char*>(
      mmap(nullptr, 1 << 22, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  explicit LargeState(const Config& config) {
    const int found = array.front()++ + array[1 << 21]++ + array.back()++ + pages[1 << 21]++;
    config.counter("stale").add(found != 0 ? 1 : 0);
  }
};

/// Keeps 8 MiB more after each round, and must not get to keep 640.
struct Hoarder : SlowSet {
  void validate() {
    require(hoard.size() < 80, "a soak's memory is bounded");
    hoard.emplace_back(std::size_t{8} << 20U, 'x');
  }
  std::vector<std::string> hoard;
};

struct Lingerer : SlowSet {
  ~Lingerer() { nap(1'500'000); }
};

struct WithoutResults {
  void insert(Key /*key*/) {}
  void erase(Key /*key*/) {}
};

struct WithoutWrites {
  static bool contains(Key /*key*/) { return false; }
};

}  // namespace

HINDSIGHT_SET(SlowSet, "sound/slow-set", "Sleeps in each insert");
HINDSIGHT_SET(EveryOption, "sound/every-option");
HINDSIGHT_MAP(BlindMap, "sound/blind-map");
HINDSIGHT_VERSIONED_MAP(VersionedMap, "sound/versioned-map");
HINDSIGHT_SET(WithoutReads, "sound/without-reads");
HINDSIGHT_SET(LargeState, "large-state");
HINDSIGHT_SET(Hoarder, "hoarder");
HINDSIGHT_SET(Lingerer, "lingerer");
HINDSIGHT_SET(WithoutResults, "vacuous/without-results");
HINDSIGHT_SET(WithoutWrites, "vacuous/without-writes");
