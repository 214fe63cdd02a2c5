// Sets that touch memory which is not theirs, or nearly do, and some that misuse the library.
#include <sys/mman.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <semaphore>
#include <vector>

#include "extended_set.hpp"

namespace overreaching {

using hindsight::Key;

/// Touches `--set bytes=N` at `--set offset=N` in a block of `--set size=N`.
struct Touches {
  explicit Touches(const hindsight::Config& config)
      : how(config.text("how", "write")),
        size(static_cast<std::size_t>(config.integer("size", 20))),
        offset(config.integer("offset", 0)),
        bytes(static_cast<std::size_t>(config.integer("bytes", 1))) {}

  static inline char* const loaded = static_cast<char*>(std::calloc(20, 1));

  void run(std::size_t /*keys*/) const {
    std::vector<char> block(size);  // the block
    const std::vector<char> neighbour(size);
    char* const place = (how == "loaded" ? loaded : block.data()) + offset;
    if (how == "write" || how == "loaded") *static_cast<volatile char*>(place) = 1;  // the touch
    if (how == "word") (void)*reinterpret_cast<volatile std::uint64_t*>(place);
#if defined(__x86_64__)
    if (how == "assembly") asm volatile("cmpq $0, (%0)" : : "r"(place) : "cc", "memory");
#endif
    if (how == "memset") std::memset(place, 1, bytes);
    if (how == "atomic") ++std::atomic_ref(*place);
    if (how == "load") (void)reinterpret_cast<std::atomic<std::uint64_t>*>(place)->load();
    asm volatile("" : : "r"(place), "r"(neighbour.data()) : "memory");
  }

  std::string how;
  std::size_t size;
  std::int64_t offset;
  std::size_t bytes;
};

/// Each 300th key replaces a table, and unmaps the old one. With `--set locked=1` no reader can
/// still be using it.
class UnmapsTable {
 public:
  explicit UnmapsTable(const hindsight::Config& config)
      : locked_(config.integer("locked", 0) == 1) {}
  UnmapsTable(const UnmapsTable&) = delete;
  UnmapsTable& operator=(const UnmapsTable&) = delete;
  ~UnmapsTable() { munmap(table_, bytes); }

  bool insert(Key key) {
    const std::lock_guard guard(mutex_);
    const bool is_new = keys_.insert(key).second;
    ++table_.load()[bytes / 2];
    if (is_new && keys_.size() % 300 == 0) munmap(table_.exchange(map()), bytes);  // the unmapping
    return is_new;
  }

  bool contains(Key key) {
    std::unique_lock guard(mutex_, std::defer_lock);
    if (locked_) guard.lock();
    (void)*static_cast<volatile char*>(table_.load());  // the late read
    if (!locked_) guard.lock();
    return keys_.contains(key);
  }

 private:
  static constexpr std::size_t bytes = 1U << 18U;  // so that a checkpoint watches its pages

  static char* map() {
    return static_cast<char*>(
        mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  }

  bool locked_;
  std::mutex mutex_;
  std::set<Key> keys_;
  std::atomic<char*> table_{map()};
};

/// Lock-free only if the atomic is.
template <std::size_t Keys>
struct InOneAtomic {
  static constexpr hindsight::Limits limits{.max_keys = Keys};

  bool insert(Key key) {
    for (auto before = slots.load();;) {
      auto after = before;
      std::size_t slot = 0;
      for (; after.at(slot) != 0; ++slot) {
        if (after.at(slot) == key) return false;
      }
      after.at(slot) = key;
      if (slots.compare_exchange_strong(before, after)) return true;
    }
  }

  std::atomic<std::array<Key, Keys>> slots{};
};

/// A shared_ptr that is stored atomically, and read as if it were not.
struct HalfAtomicPointer {
  bool insert(Key key) {
    const std::lock_guard guard(mutex);
    std::atomic_store(&latest, kept.emplace_back(std::make_shared<Key>(key)));
    return keys.insert(key).second;
  }
  bool contains(Key key) {
    const bool has_had_any = latest != nullptr;
    const std::lock_guard guard(mutex);
    return keys.contains(key) && (has_had_any || unrelated.load() == nullptr);
  }

  std::mutex mutex;
  std::set<Key> keys;
  std::shared_ptr<Key> latest;
  std::vector<std::shared_ptr<Key>> kept;
  std::atomic<std::shared_ptr<int>> unrelated;
};

/// With `--set release=0` it is the user who forgets to wake the others.
class BehindSemaphore {
 public:
  explicit BehindSemaphore(const hindsight::Config& config)
      : releases_(config.integer("release", 1) == 1) {}

  bool insert(Key key) {
    semaphore_.acquire();
    const bool is_new = keys_.insert(key).second;
    if (releases_) semaphore_.release();
    return is_new;
  }

 private:
  bool releases_;
  std::binary_semaphore semaphore_{1};
  std::set<Key> keys_;
};

}  // namespace overreaching

HINDSIGHT_SET(hindsight::testing::ExtendedSet<overreaching::Touches>, "touches");
HINDSIGHT_SET(overreaching::UnmapsTable, "unmaps-table");
HINDSIGHT_SET(overreaching::InOneAtomic<2>, "two-words");
HINDSIGHT_SET(overreaching::InOneAtomic<3>, "three-words");
HINDSIGHT_SET(overreaching::HalfAtomicPointer, "half-atomic-pointer");
HINDSIGHT_SET(overreaching::BehindSemaphore, "behind-semaphore");
