// Maps of one key, with one writer, that try the simulated machines. Those under `sound/` are right
// on every machine, for a reason that no hook sees. The others fail where their names say.
#include <unistd.h>

#include <array>
#include <atomic>
#include <cassert>
#include <hindsight/adapter.hpp>
#include <list>
#include <memory>
#include <vector>

namespace machine_cases {

using hindsight::Key;
using hindsight::Value;
using Found = std::optional<Value>;
constexpr auto relaxed = std::memory_order_relaxed;
constexpr auto acquire = std::memory_order_acquire;
constexpr auto release = std::memory_order_release;

struct OneKey {
  static constexpr hindsight::Limits limits{.single_writer = true, .max_keys = 1};
};

/// The reader's load is relaxed, and an address that depends on it does the ordering.
template <std::memory_order Publish>
class Indexed : public OneKey {
 public:
  void put(Key /*key*/, Value value) {
    const std::size_t cell = ++used_ % (cells_.size() - 1) + 1;
    cells_.at(cell) = value;
    current_.store(cell, Publish);
  }
  Found get(Key /*key*/) {
    const std::size_t cell = current_.load(relaxed);
    return cell == 0 ? Found() : cells_.at(cell);
  }

 private:
  std::atomic<std::size_t> current_{0};
  std::size_t used_ = 0;
  std::array<Value, 4096> cells_{};
};

/// Each load always has one address, and yet depends on the first.
class Chained : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (published_.load(relaxed) != nullptr) return false;
    **holder_ = value;
    published_.store(holder_.get(), release);
    return true;
  }
  Found get(Key /*key*/) {
    const Holder* const holder = published_.load(relaxed);
    return holder == nullptr ? Found() : **holder;
  }

 private:
  using Holder = std::unique_ptr<Value>;

  std::unique_ptr<Holder> holder_ = std::make_unique<Holder>(std::make_unique<Value>());
  std::atomic<Holder*> published_{nullptr};
};

/// libstdc++ links the node where no hook sees it.
class Listed : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (!all_.empty()) return false;
    all_.push_back(value);
    return true;
  }
  Found get(Key /*key*/) { return all_.empty() ? Found() : all_.front(); }

 private:
  std::list<Value> all_;
};

/// The reader tests a static's guard with a load of its own.
class Guarded : public OneKey {
 public:
  void put(Key /*key*/, Value value) { value_ = value * one(); }
  Found get(Key /*key*/) {
    const Value value = value_;
    return one() == 1 && value == 0 ? Found() : value * one();
  }

 private:
  static Value one() {
    static const auto made = std::make_unique<Value>(1);
    return *made;
  }

  std::atomic<Value> value_{0};
};

/// No store stays in a buffer for a millisecond.
class Patient : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (is_ready_.load(relaxed)) return false;
    value_.store(value, relaxed);
    is_ready_.store(true, relaxed);
    return true;
  }
  Found get(Key /*key*/) {
    if (!is_ready_.load(relaxed)) return {};
    usleep(1000);
    return value_.load(relaxed);
  }

 private:
  std::atomic<bool> is_ready_{false};
  std::atomic<Value> value_{0};
};

class RelaxedFlag : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (is_ready_.load(relaxed)) return false;
    value_ = value;  // writes the value
    is_ready_.store(true, release);
    return true;
  }
  Found get(Key /*key*/) {
    if (!is_ready_.load(relaxed)) return {};  // tests the flag
    assert(is_ready_.load(relaxed));
    return value_;
  }

 private:
  std::atomic<bool> is_ready_{false};
  Value value_ = 0;
};

class VolatileFlag : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (is_ready_) return false;
    value_ = value;
    is_ready_ = true;  // raises the volatile flag
    return true;
  }
  Found get(Key /*key*/) const {
    if (!is_ready_) return {};
    std::atomic_thread_fence(acquire);
    return Value{value_};
  }

 private:
  volatile bool is_ready_ = false;
  volatile Value value_ = 0;
};

/// It fails only if it sees the flag, and then misses the value eight times running.
class Insistent : public OneKey {
 public:
  bool insert(Key /*key*/, Value value) {
    if (is_ready_.load(relaxed)) return false;
    value_.store(value, relaxed);
    is_ready_.store(true, relaxed);
    return true;
  }
  Found get(Key /*key*/) {
    if (!is_ready_.load(acquire)) return {};
    Value value = 0;
    for (int attempt = 0; attempt < 8 && value == 0; ++attempt) value = value_.load(relaxed);
    return value;
  }

 private:
  std::atomic<bool> is_ready_{false};
  std::atomic<Value> value_{0};
};

/// A seqlock with no fence. Its last check is seq_cst, which holds no earlier load back.
class LateCheck : public OneKey {
 public:
  void put(Key /*key*/, Value value) {
    const unsigned version = version_.fetch_add(1);
    for (std::atomic<Value>& half : halves_) half.store(value, relaxed);  // writes the halves
    version_.store(version + 2, release);
  }
  Found get(Key /*key*/) {
    for (;;) {
      const unsigned version = version_.load(acquire);
      const Value sum = halves_[0].load(relaxed) + halves_[1].load(relaxed);  // reads the halves
      if (version % 2 == 0 && version_.load() == version) return version == 0 ? Found() : sum / 2;
    }
  }

 private:
  std::atomic<unsigned> version_{0};
  std::array<std::atomic<Value>, 2> halves_{};
};

/// A hazard pointer with no fence after it. With `HasRelaxedPointer`, ARM fails sooner in another
/// way.
template <std::memory_order Announce, bool HasRelaxedPointer>
class Hazard : public OneKey {
 public:
  static void start_thread(int thread) { me = static_cast<std::size_t>(thread); }
  static constexpr hindsight::Limits limits{.single_writer = true, .max_keys = 1, .max_threads = 2};

  void put(Key /*key*/, Value value) {
    all_.push_back(std::make_unique<Value>(value));
    Value* const old = current_.exchange(all_.back().get(), HasRelaxedPointer ? relaxed : release);
    std::atomic_thread_fence(std::memory_order_seq_cst);
    const bool is_due = !HasRelaxedPointer || all_.size() % 4 == 0;
    if (is_due && old != nullptr && hazards_[0] != old && hazards_[1] != old) *old = -1;
  }
  Found get(Key /*key*/) {
    Value* seen = nullptr;
    do {
      seen = current_.load(acquire);
      hazards_.at(me).store(seen, Announce);
    } while (current_.load(acquire) != seen);  // checks the pointer again
    const Found found = seen == nullptr ? Found() : *seen;
    hazards_.at(me).store(nullptr, release);
    return found;
  }

 private:
  static inline thread_local std::size_t me = 0;

  std::atomic<Value*> current_{nullptr};
  std::array<std::atomic<Value*>, 2> hazards_{};
  std::vector<std::unique_ptr<Value>> all_;
};

/// A queue of one slot.
template <std::memory_order GiveBack>
class Slot {
 public:
  static constexpr hindsight::Limits limits{.max_producers = 1, .max_consumers = 1, .capacity = 1};

  bool push(Value value) {
    if (is_full_.load(acquire)) return false;
    value_ = value;
    is_full_.store(true, release);
    return true;
  }
  Found pop() {
    if (!is_full_.load(acquire)) return {};
    const Value value = value_;       // reads the slot
    is_full_.store(false, GiveBack);  // gives it back
    return value;
  }

 private:
  std::atomic<bool> is_full_{false};
  Value value_ = 0;
};

using UnfencedHazard = Hazard<release, false>;
using SeqCstHazard = Hazard<std::memory_order_seq_cst, false>;
using TwiceWrongHazard = Hazard<release, true>;

}  // namespace machine_cases

HINDSIGHT_MAP(machine_cases::Indexed<machine_cases::release>, "sound/index");
HINDSIGHT_MAP(machine_cases::Chained, "sound/chain");
HINDSIGHT_MAP(machine_cases::Listed, "sound/list");
HINDSIGHT_MAP(machine_cases::Guarded, "sound/static");
HINDSIGHT_MAP(machine_cases::Patient, "sound/sleep");
HINDSIGHT_QUEUE(machine_cases::Slot<machine_cases::release>, "sound/slot");
HINDSIGHT_QUEUE(machine_cases::Slot<machine_cases::relaxed>, "load-buffering/slot");
HINDSIGHT_MAP(machine_cases::Indexed<machine_cases::relaxed>, "arm/index");
HINDSIGHT_MAP(machine_cases::RelaxedFlag, "arm/relaxed-flag");
HINDSIGHT_MAP(machine_cases::VolatileFlag, "arm/volatile-flag");
HINDSIGHT_MAP(machine_cases::Insistent, "arm/insistent");
HINDSIGHT_MAP(machine_cases::LateCheck, "arm/late-check");
HINDSIGHT_MAP(machine_cases::SeqCstHazard, "arm/ldapr");
HINDSIGHT_MAP(machine_cases::UnfencedHazard, "x86/hazard");
HINDSIGHT_MAP(machine_cases::TwiceWrongHazard, "x86/and-arm");
