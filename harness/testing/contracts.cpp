// Structures that need a batch, a snapshot, a best-effort promise or a limit to state what they do.
// Each is correct, unless `--set flaw=NAME` gives it one of its flaws.
#include <algorithm>
#include <array>
#include <deque>
#include <hindsight/adapter.hpp>
#include <limits>
#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "extended_set.hpp"

namespace hindsight::testing {
namespace {

using Pairs = std::vector<std::pair<Key, Value>>;

class Flawed {
 public:
  explicit Flawed(const Config& config) : flaw_(config.text("flaw")) {}

 protected:
  [[nodiscard]] bool has(std::string_view flaw) const { return flaw_ == flaw; }
  [[nodiscard]] std::unique_lock<std::mutex> lock() { return std::unique_lock(mutex_); }
  /// Lets other calls in, if it has that flaw.
  void pause_if(std::string_view flaw) {
    if (!has(flaw)) return;
    mutex_.unlock();
    mutex_.lock();
  }

 private:
  std::string flaw_;
  std::mutex mutex_;
};

struct Contents : std::map<Key, Value> {
  [[nodiscard]] std::optional<Value> get(Key key) const {
    return contains(key) ? std::optional(at(key)) : std::nullopt;
  }
  [[nodiscard]] Pairs scan(Key from, Key to) const { return {lower_bound(from), lower_bound(to)}; }
};

template <Promise Batches>
struct Store : Flawed {
  using Flawed::Flawed;
  static constexpr Limits limits{.max_keys = 32};
  static constexpr Promises promises{.write_batch = Batches,
                                     .multi_get = Batches,
                                     .snapshot = Promise::atomic,
                                     .reopen = Promise::alone};

  void put(Key key, Value value) { write_batch({{key, value}}); }
  void erase(Key key) { write_batch({{key, std::nullopt}}); }
  std::optional<Value> get(Key key) { return multi_get({key}).front(); }

  void write_batch(const std::vector<Write>& writes) {
    const auto held = lock();
    for (const auto& [key, value] : writes) {
      pause_if("piecemeal-writes");
      if (value) ever[key] = now[key] = *value;
      if (!value) now.erase(key);
    }
  }
  std::vector<std::optional<Value>> multi_get(const std::vector<Key>& keys) {
    const auto held = lock();
    std::vector<std::optional<Value>> values;
    for (const Key key : keys) {
      pause_if("piecemeal-reads");
      values.push_back(now.get(key));
    }
    return values;
  }
  Contents snapshot() {
    const auto held = lock();
    return has("snapshot-of-erased") ? ever : now;
  }
  void reopen() {
    if (has("reopen-with-erased")) now = ever;
  }

  Contents now;
  Contents ever;
};

struct Cache : Flawed {
  using Flawed::Flawed;
  static constexpr Promises promises{.get = Promise::best_effort};

  void put(Key key, Value value) {
    const auto held = lock();
    auto& line = lines.at(static_cast<std::size_t>(key) % lines.size());
    line.first = key;
    pause_if("key-before-value");
    line.second = value;
  }
  std::optional<Value> get(Key key) {
    const auto held = lock();
    const auto& line = lines.at(static_cast<std::size_t>(key) % lines.size());
    return line.first == key && !has("never-hits") ? std::optional(line.second) : std::nullopt;
  }

  std::array<std::pair<Key, Value>, 4> lines{};
};

struct StrictCache : Cache {
  using Cache::Cache;
  static constexpr Promises promises{};
};

/// A key that is erased and put back in a later slot can show twice.
template <Promise Listing>
struct Cursor : Flawed {
  using Flawed::Flawed;
  static constexpr Limits limits{.max_keys = 4};
  static constexpr Promises promises{.entries = Listing};

  bool insert(Key key) {
    const auto held = lock();
    if (std::ranges::count(slots, key) > 0) return false;
    *std::ranges::find(slots, 0) = key;
    return true;
  }
  bool erase(Key key) {
    const auto held = lock();
    const bool is_present = std::ranges::count(slots, key) > 0;
    std::ranges::replace(slots, key, 0);
    return is_present;
  }
  std::vector<Key> entries() {
    std::vector<Key> shown;
    for (const Key& slot : slots) {
      const auto held = lock();
      if (slot == 0) continue;
      pause_if("looks-twice");
      shown.push_back(slot);
    }
    return shown;
  }

  std::array<Key, limits.max_keys> slots{};
};

template <bool IsStated>
struct Intrusive : Flawed {
  using Flawed::Flawed;
  static constexpr Limits limits{.present_erases = IsStated};

  bool insert(Key key) {
    const auto held = lock();
    return keys.insert(key).second;
  }
  void erase(Key key) {
    const auto held = lock();
    require(keys.contains(key), "the key is present");
    keys.erase(keys.find(key), has("erases-above") ? keys.end() : std::next(keys.find(key)));
  }
  bool contains(Key key) {
    const auto held = lock();
    return keys.contains(key);
  }

  std::set<Key> keys;
};

struct AnyKey : Flawed {
  using Flawed::Flawed;
  static constexpr Limits limits{.lowest_key = std::numeric_limits<Key>::min(),
                                 .highest_key = std::numeric_limits<Key>::max()};

  bool insert(Key key) {
    if (has("low-half")) key = static_cast<std::int32_t>(key);
    if (has("no-sign")) key = key < 0 ? ~key : key;
    if (has("float") && key < limits.highest_key / 2)
      key = static_cast<Key>(static_cast<float>(key));
    std::string bytes = to_bytes(key);
    if (has("c-string")) bytes.resize(std::min(bytes.size(), bytes.find('\0')));
    if (has("one-byte-length")) bytes.resize(bytes.size() % 256);
    const auto held = lock();
    const bool is_reserved = (has("no-lowest") && key == limits.lowest_key) ||
                             (has("no-highest") && key == limits.highest_key) ||
                             (has("no-zero") && key == 0) || (has("no-minus-one") && key == -1);
    return !is_reserved && keys.insert(bytes).second;
  }

  std::set<std::string> keys;
};

/// Each thread must tell the instance before it calls it.
struct Registered : Flawed {
  explicit Registered(const Config& config) : Flawed(config) {}
  Registered(const Registered&) = delete;
  Registered& operator=(const Registered&) = delete;
  ~Registered() {
    if (!threads.empty()) std::abort();
  }

  void start_thread(int thread) {
    const auto held = lock();
    require(threads.insert(thread).second, "each thread starts once");
    joined = this;
  }
  void stop_thread(int thread) {
    const auto held = lock();
    require(threads.erase(thread) == 1, "a thread that stops has started");
    joined = nullptr;
  }
  bool insert(Key key) {
    require(joined == this, "the thread has started");
    const auto held = lock();
    return keys.insert(key).second;
  }

  static inline thread_local const Registered* joined = nullptr;
  std::set<int> threads;
  std::set<Key> keys;
};

template <Promise Batches, Promise Order = Promise::atomic, Promise Empty = Promise::atomic>
struct Queue : Flawed {
  using Flawed::Flawed;
  static constexpr Promises promises{
      .order = Order, .empty = Empty, .push_many = Batches, .pop_many = Batches};

  void push(Value value) { push_many({value}); }
  std::optional<Value> pop() {
    const std::vector<Value> taken = pop_many(1);
    return taken.empty() ? std::nullopt : std::optional(taken.front());
  }
  std::size_t push_many(const std::vector<Value>& added) {
    const auto held = lock();
    for (const Value value : added) {
      pause_if("piecemeal-pushes");
      values.insert(has("last-in-first-out") ? values.begin() : values.end(), value);
    }
    if (has("drops-third") && added.size() == 3) values.pop_back();
    is_shy = has("shy");
    return added.size();
  }
  std::vector<Value> pop_many(std::size_t most) {
    const auto held = lock();
    std::vector<Value> taken;
    // Only thread 0 makes the closing pops, which no promise excuses.
    if (std::exchange(is_shy, false) && std::this_thread::get_id() != owner) return taken;
    for (; taken.size() < most; values.pop_front()) {
      pause_if("piecemeal-pops");
      if (values.empty()) break;
      taken.push_back(values.front());
    }
    return taken;
  }

  std::deque<Value> values;
  bool is_shy = false;
  std::thread::id owner = std::this_thread::get_id();
};

struct PairModel {
  void put_both(Key a, Key b, Value value) { held[a] = held[b] = value; }
  [[nodiscard]] Pairs list() const { return {held.begin(), held.end()}; }
  [[nodiscard]] std::vector<Key> holders(Key like) const {
    std::vector<Key> keys;
    for (const auto& [key, value] : held) {
      if (held.contains(like) && value == held.at(like)) keys.push_back(key);
    }
    return keys;
  }
  bool operator<(const PairModel& other) const { return held < other.held; }

  std::map<Key, Value> held;
};

struct PairStore : Flawed {
  using Flawed::Flawed;

  void put_both(Key a, Key b, Value value) {
    const auto held = lock();
    state.held[a] = value;
    pause_if("piecemeal-writes");
    state.held[b] = value;
  }
  Pairs list() {
    const auto held = lock();
    return state.list();
  }
  std::vector<Key> holders(Key like) {
    const auto held = lock();
    return state.holders(like);
  }

  PairModel state;
};

using Bag = Queue<Promise::weak, Promise::best_effort>;
using ShyQueue = Queue<Promise::weak, Promise::atomic, Promise::best_effort>;

}  // namespace

HINDSIGHT_MAP(Store<Promise::atomic>, "store");
HINDSIGHT_MAP(Store<Promise::weak>, "weak-store");
HINDSIGHT_MAP(Cache, "cache");
HINDSIGHT_MAP(StrictCache, "strict-cache");
HINDSIGHT_SET(Cursor<Promise::best_effort>, "cursor");
HINDSIGHT_SET(Cursor<Promise::weak>, "weak-cursor");
HINDSIGHT_SET(Intrusive<true>, "intrusive");
HINDSIGHT_SET(Intrusive<false>, "unstated-intrusive");
HINDSIGHT_SET(AnyKey, "any-key");
HINDSIGHT_SET(Registered, "registered");
HINDSIGHT_QUEUE(Queue<Promise::atomic>, "queue");
HINDSIGHT_QUEUE(Queue<Promise::weak>, "weak-queue");
HINDSIGHT_QUEUE(Bag, "bag");
HINDSIGHT_QUEUE(ShyQueue, "shy-queue");
HINDSIGHT_OBJECT(PairStore, PairModel, "pairs", HINDSIGHT_OPERATION(put_both, key, key, value),
                 HINDSIGHT_OPERATION(list), HINDSIGHT_OPERATION(holders, key));

}  // namespace hindsight::testing
