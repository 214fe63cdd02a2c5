// Structures with a limit, each with and without stating it, and some that are slow to validate.
#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <map>
#include <queue>
#include <set>

#include "extended_set.hpp"

namespace limited {

using hindsight::Key, hindsight::Value;
using hindsight::testing::ExtendedSet, hindsight::testing::require;

/// A thread takes a slot at its first call, and never gives it back. Nothing here shows that it
/// keeps anything for each thread.
template <bool StatesIt>
struct ThreadSlots {
  static constexpr hindsight::Limits limits{.keep_threads = StatesIt};
  static void run(std::size_t /*keys*/) {
    static std::set<pid_t> slots;
    slots.insert(gettid());
    require(slots.size() <= 40, "there is a slot for each thread");
  }
};

/// It holds few values at once, but never reuses a slot.
template <int MaxAdditions>
struct UseOnceQueue {
  static constexpr hindsight::Limits limits{.max_keys = 16, .max_additions = MaxAdditions};

  void push(Value value) {
    const std::lock_guard guard(mutex);
    slots.at(back++) = value;
  }
  std::optional<Value> pop() {
    const std::lock_guard guard(mutex);
    return front < back ? std::optional(slots.at(front++)) : std::nullopt;
  }

  std::mutex mutex;
  std::array<Value, 1100> slots{};
  std::size_t front = 0;
  std::size_t back = 0;
};

/// It has 1,100 cells, and each thread keeps those that it frees.
struct PooledQueue {
  bool push(Value value) {
    const std::lock_guard guard(mutex);
    std::size_t& cells = kept[gettid()] > 0 ? kept[gettid()] : pool;
    if (cells == 0) return false;
    --cells;
    values.push(value);
    return true;
  }
  std::optional<Value> pop() {
    const std::lock_guard guard(mutex);
    if (values.empty()) return std::nullopt;
    const Value value = values.front();
    values.pop();
    ++kept[gettid()];
    return value;
  }

  std::mutex mutex;
  std::queue<Value> values;
  std::size_t pool = 1100;
  std::map<pid_t, std::size_t> kept;
};

struct RefusesEveryPush {
  static bool push(Value /*value*/) { return false; }
  static std::optional<Value> pop() { return std::nullopt; }
};

/// Past 1,500 keys, validate() is slow in proportion to their number, or with `--set ends=0` goes
/// on counting for ever.
class SlowValidation {
 public:
  explicit SlowValidation(const hindsight::Config& config)
      : ends_(config.integer("ends", 1) == 1) {}

  void run(std::size_t keys) { keys_ = keys; }

  void validate() const {
    if (keys_ <= 1500) return;
    // By the process's own time, which no scheduler models, so that any machine takes as long.
    const auto microseconds = [] {
      rusage usage{};
      getrusage(RUSAGE_SELF, &usage);
      return (usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) * 1'000'000 + usage.ru_utime.tv_usec +
             usage.ru_stime.tv_usec;
    };
    const auto end = microseconds() + static_cast<std::int64_t>(keys_) * 150;
    while (microseconds() < end || !ends_) {
    }
  }

 private:
  bool ends_;
  std::size_t keys_ = 0;
};

}  // namespace limited

HINDSIGHT_SET(limited::ExtendedSet<limited::ThreadSlots<false>>, "thread-slots");
HINDSIGHT_SET(limited::ExtendedSet<limited::ThreadSlots<true>>, "stated/thread-slots");
HINDSIGHT_QUEUE(limited::UseOnceQueue<0>, "use-once");
HINDSIGHT_QUEUE(limited::UseOnceQueue<1100>, "stated/use-once");
HINDSIGHT_QUEUE(limited::PooledQueue, "pooled");
HINDSIGHT_QUEUE(limited::RefusesEveryPush, "refuses-every-push");
HINDSIGHT_SET(limited::ExtendedSet<limited::SlowValidation>, "slow-validation");
