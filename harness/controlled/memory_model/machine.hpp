// What x86-64 and ARMv8 let a load read, for atomic, volatile and ordinary accesses alike. Load
// buffering and dependencies aside, the rules reach what herd7's models of them allow.
// store_log.hpp says when a store is *pending* and when it is *committed*.
//
// 1. Each thread has a *floor*, a time. A load may miss stores that are pending or later than its
//    floor, unless the thread has seen them. It happens at its floor, or at the time of the other
//    thread's store that it reads, if that is later.
// 2. An acquire load raises the floor to its own time. As LDAR, it first waits for the thread's
// last
//    release store. On x86-64 every load acquires, and every store releases.
// 3. A *barrier* commits the thread's stores, and raises its floor past all its accesses. On x86-64
//    that is a read-modify-write, a seq_cst store or a seq_cst fence. On ARM it is a fence that
//    releases, or a successful read-modify-write that both acquires and releases. An acquire fence
//    raises the floor past earlier loads.
// 4. Other read-modify-writes read the newest store, and leave their own pending. A
// compare-and-swap
//    that fails is a load with the stronger of its orders.
// 5. An atomic store may go in before another thread's pending one.
// 6. A return commits the thread's stores, and a call raises the floor to the latest return.
// 7. Hooks cannot see whether an address depends on an earlier load, which ARM respects. So a load
//    comes after its thread's earlier ones, unless it is *early*. That is a choice, for a load that
//    always has one address (load_addresses.hpp). Even then it does not pass the load of a pointer,
//    unless the same call had read that address before, and the pointer does not lead near it.
// 8. Assembly keeps x86-64's order, and a __sync built-in is a barrier.
//
// To commit sooner or to raise a floor only takes choices away, so that is the answer to whatever
// is in doubt. To *settle* is to make every store so far visible to all.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>

#include "harness/common/protocol/schedule.hpp"
#include "harness/controlled/memory_model/offer.hpp"
#include "harness/controlled/memory_model/store_log.hpp"

namespace hindsight {

/// Engine has the contracts of its members.
class Machine {
 public:
  void start_round(const RoundConfig& config);
  void start_thread(TaskId parent, TaskId child);
  void join_thread(TaskId task, TaskId ended);

  /// If so, an ordinary read of the range changes nothing here.
  [[nodiscard]] bool is_old_news(TaskId task, Range range) {
    return range.start % word_size + range.size <= word_size && stale_.bits == 0 &&
           log_.is_seen(task, range);
  }
  Offer offer(const Event& access, const CasTerms& cas);
  void take(Event& access, Weakness weakness, std::uint32_t option);
  void observe(const Event& event, std::uint32_t index);

  /// A barrier, after which the task also sees all that has been committed.
  void synchronise(TaskId task);
  void settle();
  /// In source that was written for x86-64, one may stand where other machines get a fence.
  void note_compiler_barrier(TaskId task) {
    if (keeps_x86_order_) barrier(task);
  }
  /// An ordinary or volatile load comes after its hook, so a stale value stays in memory until
  /// this.
  void restore_newest() {
    if (stale_.bits != 0) [[unlikely]]
      put_back_newest();
  }

  [[nodiscard]] const WordFilter& words() const { return log_.words(); }

 private:
  using Time = StoreLog::Time;

  /// An address that an atomic or volatile load has read.
  struct KnownAddress {
    std::uintptr_t address = 0;
    std::uint32_t call = 0;
    Time floor = 0;  // of an early load that reads it again
  };

  struct Thread {
    Time floor = 0;
    Time latest_load = 0;
    Time latest_dependency = 0;  // of the loads that a later address may depend on
    Time latest_pointer = 0;     // of those that may have read a pointer
    std::uint32_t call = 0;
    bool is_between_calls = false;
    std::array<KnownAddress, 32> known_addresses;

    KnownAddress& slot_for(std::uintptr_t address) {
      return known_addresses[(address / 4 + address / 128) % known_addresses.size()];
    }
  };

  /// The access between `offer` and `observe`.
  struct Operation {
    bool is_offered = false;
    bool meets_stores = false;  // or may
    bool acquires = false;
    Time floor = 0;
    Time early_floor = 0;
    std::size_t older = 0;   // as in its Offer
    std::size_t missed = 0;  // stores
    std::array<std::uint64_t, 3> replaced{};
  };

  /// Bits of a word that hold an older value for now.
  struct StaleWord {
    Range range;
    std::uint64_t bits = 0;
    std::uint64_t stale = 0;
    std::uint64_t newest = 0;
  };

  struct Option {
    std::uint64_t value = 0;
    std::size_t missed = 0;
    std::uint32_t first_missed = no_event;
  };

  [[nodiscard]] bool has_x86_order(const Event& access) const;
  [[nodiscard]] bool is_barrier(const Event& event) const;
  void barrier(TaskId task);
  void start_access(const Event& access, unsigned order);
  Offer list_options(const Event& load, const CasTerms& cas);
  [[nodiscard]] std::size_t longest_modelled(const Event& access) const;
  void observe_access(const Event& access, std::uint32_t index);
  void finish_load(const Event& access);
  void note_dependency(Thread& thread, const Event& load, Time time) const;
  void add_store(const Event& access, std::uint32_t index);
  void put_back_newest();

  MemoryModel model_ = MemoryModel::x86_64;
  bool keeps_x86_order_ = false;
  StoreLog log_;
  Time latest_return_ = 0;
  std::uint32_t calls_ = 0;  // in all rounds
  std::size_t busy_ = 0;     // threads in a call, or that have yet to make one
  std::array<Thread, task_limit> threads_;
  Operation operation_;
  boost::container::static_vector<Option, 8> options_;
  StaleWord stale_;
};

}  // namespace hindsight
