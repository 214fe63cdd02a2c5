// Plugs a C++ set, map or queue into Hindsight. docs/adapters.md is the full reference.
//
//   struct MyMap {
//     bool insert(hindsight::Key key, hindsight::Value value);
//     std::optional<hindsight::Value> get(hindsight::Key key);
//   };
//   HINDSIGHT_MAP(MyMap, "my/map");
//
// Give an adapter whichever of its model's operations the structure has. Those marked * may return
// void. The answers are as in <hindsight/plugin.h>.
//
//   set            bool insert(Key)*   bool erase(Key)*   bool contains(Key)
//   map            bool put(Key, Value)*   bool insert(Key, Value)*   bool erase(Key)*
//                  std::optional<Value> get(Key)   bool contains(Key)
//                  bool cas(Key, Value expect, Value)
//   versioned map  void put(Key, Value, Version)   std::optional<Versioned> get(Key)
//   queue, stack   bool push(Value)*   std::optional<Value> pop()
//                  void wait_push(Value)   Value wait_pop()
//   work deque     push, pop and std::optional<Value> steal()
//
// All of these are optional:
//
//   explicit MyMap(const hindsight::Config&);
//   static void start_process();            static void stop_process();
//   static void start_thread(int thread);   static void stop_thread(int thread);  // or not static
//   bool maintain();                        // one bounded step; whether it found work
//   std::string validate();                 // what is wrong, or ""; or bool, or void and throw
//   static constexpr hindsight::Limits limits{.single_writer = true};
//   static constexpr hindsight::Promises promises{.scan = hindsight::Promise::weak};  // see below
#pragma once

#if __cplusplus < 201703L
#error "<hindsight/adapter.hpp> needs C++17. Code for older standards can use <hindsight/plugin.h>."
#endif

#include <hindsight/plugin.h>

#include <cstdint>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace hindsight {

/// Generated values lie between 2 and 2^30, and so do keys unless the `Limits` say otherwise.
using Key = std::int64_t;
using Value = std::int64_t;
using Version = std::int64_t;

struct Versioned {
  Value value;
  Version version;
};

/// One of a write_batch. With no value, it erases the key.
struct Write {
  Key key = 0;
  std::optional<Value> value;
};

/// What no round may go past. 0 is no limit.
struct Limits {
  bool single_writer = false;  ///< Only thread 0 writes.
  int max_keys = 0;
  int max_threads = 0;
  bool unique_inserts = false;  ///< Never insert a key that may be present.
  int max_producers = 0;        ///< Threads that push.
  int max_consumers = 0;        ///< Threads that pop or steal.
  int capacity = 0;             ///< A push fails, or waits, exactly when it holds so many values.
  bool keep_threads =
      false;  ///< It never gives a thread's slot back, so every round has the same threads.
  int max_additions = 0;        ///< Of successful inserts, puts and pushes in an instance's life.
  bool present_erases = false;  ///< Never erase a key that may be absent.
  Key lowest_key = 2;           ///< The keys that it accepts, both ends included.
  Key highest_key = Key{1} << 30;
};

enum class Promise {
  none,
  atomic,       ///< It is linearizable.
  weak,         ///< As docs/adapters.md says for each operation.
  alone,        ///< It is called only while nothing else runs.
  best_effort,  ///< Weaker than weak, as docs/adapters.md says.
};

/// But for erase and get, each of these is called only if the adapter makes a promise about it. A
/// set has none of those with a Value, and its lists are a std::vector<Key>.
struct Promises {
  Promise erase{};
  Promise exchange{};  ///< std::optional<Value> exchange(Key, Value): the value that it replaced
  Promise take{};      ///< std::optional<Value> take(Key): the value that it erased
  Promise get_or_insert{};  ///< Value get_or_insert(Key, Value): the value now there
  Promise erase_if{};       ///< bool erase_if(Key, Value expect): it matched
  Promise lower_bound{};    ///< std::optional<Key> lower_bound(Key): the least key not below it
  Promise take_min{};       ///< std::optional<Key> take_min(): the key that it erased
  Promise scan{};     ///< std::vector<std::pair<Key, Value>> scan(Key from, Key to): ascending
  Promise entries{};  ///< The same from entries(): all, in any order
  Promise size{};     ///< std::size_t size()
  Promise clear{};    ///< void clear()

  // Of a queue or the like. Each is atomic unless it is promised weak.
  Promise order{};  ///< Weak: only each producer's values keep their order.
  Promise empty{};  ///< Weak: an empty answer is checked only if no other call overlaps it.
  Promise full{};   ///< Likewise.

  Promise get{};  ///< It needs no promise. Best-effort: it may miss, and entries may vanish.
  Promise write_batch{};  ///< void write_batch(const std::vector<Write>&)
  Promise multi_get{};    ///< std::vector<std::optional<Value>> multi_get(const std::vector<Key>&)
  Promise snapshot{};     ///< auto snapshot(): a movable object with get, and perhaps scan
  Promise reopen{};       ///< void reopen(): closes and opens the store. It can only be alone.
  Promise push_many{};    ///< std::size_t push_many(const std::vector<Value>&): how many it added
  Promise pop_many{};     ///< std::vector<Value> pop_many(std::size_t most)
};

/// For a structure whose keys are strings. They keep the order of the keys, compared as unsigned
/// bytes, and are awkward on purpose: they have zero bytes, long shared prefixes and lengths about
/// 8, 16 and 256, and many are a prefix of the next.
inline std::string to_bytes(Key key);
/// Throws std::invalid_argument for a string that `to_bytes` gives for no key.
inline Key from_bytes(std::string_view bytes);

/// Counts an event for the run's summary. Any thread may add to it, and that does not synchronise
/// them. Cheap to copy.
class Counter {
 public:
  /// Counts nothing.
  Counter() = default;

  // Not instrumented, so that counting adds no step to a schedule.
  __attribute__((no_sanitize("thread"))) void add(std::uint64_t amount = 1) const {
    if (count_ != nullptr) count_(id_, amount);
  }

 private:
  friend class Config;
  Counter(void (*count)(int, std::uint64_t), int id) : count_(count), id_(id) {}

  void (*count_)(int, std::uint64_t) = nullptr;
  int id_ = 0;
};

/// What an instance is built from. Read settings in the constructor, and every time.
class Config {
 public:
  explicit Config(const hindsight_config& config) : config_(&config) {}

  /// For the structure's own random choices. A replay gives the same one.
  [[nodiscard]] std::uint64_t seed() const { return config_->seed; }

  /// How many client threads will use this instance.
  [[nodiscard]] int threads() const { return config_->threads; }

  /// The value of `--set name=VALUE`.
  [[nodiscard]] std::string text(const char* name, const std::string& fallback = "") const {
    const char* value = config_->setting(name);
    return value != nullptr ? value : fallback;
  }

  /// The same as a number. A value that is not one, or is out of range, is refused.
  [[nodiscard]] std::int64_t integer(
      const char* name, std::int64_t fallback,
      std::int64_t least = std::numeric_limits<std::int64_t>::min(),
      std::int64_t most = std::numeric_limits<std::int64_t>::max()) const {
    return config_->integer_setting(name, fallback, least, most);
  }

  /// A temporary folder for this instance, empty at first. Hindsight removes it, even after a
  /// crash.
  [[nodiscard]] std::string folder() const { return config_->folder(); }

  /// Ends the run as bad usage, not as a finding.
  [[noreturn]] void refuse(const std::string& reason) const {
    config_->refuse(reason.c_str());
    std::abort();
  }

  /// The summary shows the counter's total over all rounds, even if that is 0.
  [[nodiscard]] Counter counter(const char* name) const {
    return {config_->count, config_->counter(name)};
  }

 private:
  const hindsight_config* config_;
};

}  // namespace hindsight

#include <hindsight/detail/binding.hpp>
#include <hindsight/detail/collection_binding.hpp>
#include <hindsight/detail/key_bytes.hpp>
#include <hindsight/detail/object_binding.hpp>

/// Each takes the adapter's type, the structure's name and, if you like, a one-line description.
#define HINDSIGHT_SET(Adapter, ...) HINDSIGHT_BIND_(set, Adapter, __VA_ARGS__)
#define HINDSIGHT_MAP(Adapter, ...) HINDSIGHT_BIND_(map, Adapter, __VA_ARGS__)
#define HINDSIGHT_VERSIONED_MAP(Adapter, ...) HINDSIGHT_BIND_(versioned_map, Adapter, __VA_ARGS__)
#define HINDSIGHT_QUEUE(Adapter, ...) HINDSIGHT_COLLECTION_(queue, Adapter, __VA_ARGS__)
#define HINDSIGHT_STACK(Adapter, ...) HINDSIGHT_COLLECTION_(stack, Adapter, __VA_ARGS__)
#define HINDSIGHT_PRIORITY_QUEUE(Adapter, ...) \
  HINDSIGHT_COLLECTION_(priority_queue, Adapter, __VA_ARGS__)
#define HINDSIGHT_WORK_DEQUE(Adapter, ...) HINDSIGHT_COLLECTION_(work_deque, Adapter, __VA_ARGS__)

/// For anything else. `Model` is a sequential class with the adapter's method names, which can be
/// copied and compared with `<`. The name, and any description, come before the operations:
///
///   HINDSIGHT_OBJECT(Cache, CacheModel, "my/cache", HINDSIGHT_OPERATION(get, key),
///                    HINDSIGHT_OPERATION(put, key, value));
#define HINDSIGHT_OBJECT(Adapter, Model, name, ...) \
  HINDSIGHT_OBJECT_(Adapter, Model, name, __COUNTER__, __VA_ARGS__)

/// A method, and up to three arguments by how each is drawn: `key` (a few, recurring), `value`
/// (never repeated) or `amount` (1 to 3). It returns void, bool, an integer, an optional one, or a
/// vector of integers or of pairs of them.
#define HINDSIGHT_OPERATION(...) HINDSIGHT_OPERATION_(#__VA_ARGS__, __VA_ARGS__, ~)
