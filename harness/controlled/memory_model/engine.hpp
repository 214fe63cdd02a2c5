// Keeps a round's clocks and stores: the "happens before" relation of C++20 ([intro.races],
// [atomics.order], [atomics.fences]), which the race detector reads, and what each load may read.
// For a machine, machine.hpp has the rules of that. These are the rules of MemoryModel::cxx20:
//
// 1. The order of execution is the one total order of seq_cst operations.
// 2. A thread's *view* is what happens before it, and what rules 5 and 6 add. Each store notes when
//    each thread first wrote or read it, and when any seq_cst access first did.
// 3. A store is *pinned* for a thread whose view covers any of those times. The newest pinned store
//    of an object is its *floor*.
// 4. A load, or a cas that fails, may read any store from the floor up. A store may go in right
//    after any of those, unless a read-modify-write has read that one. All else takes the newest.
// 5. Each seq_cst fence joins its view with that of all earlier ones. A seq_cst access finds its
//    floor as if it had made such a fence, but its view stays as it was.
// 6. A call's view takes in that of each earlier return. A real client could order them so, and
//    then a history that is not linearizable is a real fault.
// 7. Assembly has x86-64's order. Its loads miss only its stores that are still in another thread's
//    *buffer*. That drains as far as a store once another thread touches it, and wholly at a fence
//    or a write that is not such a store.
//
// To pin more only takes choices away, so that is the answer to whatever is in doubt. To *settle*
// is to pin every store so far for every thread.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>
#include <vector>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/memory_model/machine.hpp"
#include "harness/controlled/memory_model/shadow.hpp"

namespace hindsight {

/// Call it uncontrolled, from the running task. An access goes through `offer` and perhaps `take`
/// before it is made on real memory, and then through `acquire` and `release`.
class Engine {
 public:
  /// Leaves only task 0.
  void start_round(const RoundConfig& config);

  /// False while there is one thread, so that all that it does is ordered with all else. Nothing
  /// but `start_thread` need then be called.
  [[nodiscard]] bool is_concurrent() const { return unjoined_ > 0; }
  /// A task that starts again in one round, on the same stack, goes on from its earlier life.
  void start_thread(TaskId parent, TaskId child);
  /// Everything starts afresh when the last thread is joined.
  void join_thread(TaskId task, TaskId ended);

  /// Before an atomic access, and on a machine also before a volatile or ordinary load. An access
  /// that is not offered takes the newest store.
  Offer offer(const Event& access, const CasTerms& cas);
  /// Picks an option, counted from 1. For a read, memory holds that store until the read is made.
  void take(Event& access, Weakness weakness, std::uint32_t option);

  // The two halves of an access, a fence, a call, a return, an allocation or a free. `index` is
  // that of the event in the round's log, or `no_event`.
  void acquire(const Event& event) {
    if (keeps_clocks_) acquire_by_clocks(event);
  }
  void release(const Event& event, std::uint32_t index = no_event) {
    if (keeps_clocks_) release_by_clocks(event, index);
    if (is_machine_) machine_.observe(event, index);
  }

  /// For a lock or the like. Whatever came before any release of `object` comes before what follows
  /// an acquire of it.
  void acquire(TaskId task, std::uintptr_t object);
  void release(TaskId task, std::uintptr_t object);

  /// A full fence in every thread, each where it stands, between two in the caller.
  void fence_everywhere();
  /// As if every thread made a release where it stands, which `task` then acquired.
  void acquire_from_all(TaskId task);
  void settle();
  /// The memory no longer holds the objects that were there.
  void forget(Range memory);

  [[nodiscard]] Epoch now(TaskId task) const { return threads_[numbers_[task]].now(); }
  [[nodiscard]] bool happens_before(Epoch past, TaskId task) const {
    return threads_[numbers_[task]].clock.covers(past);
  }
  /// It need not be told of an ordinary read of any other word.
  [[nodiscard]] const WordFilter& words_of_interest() const {
    return is_machine_ ? machine_.words() : shadow_.words();
  }
  /// For what only a processor cares about. Null unless the round simulates one.
  Machine* machine() { return is_machine_ ? &machine_ : nullptr; }

 private:
  struct Thread {
    Clock clock;
    Clock at_release_fence;   // what its relaxed writes publish
    Clock for_acquire_fence;  // what its relaxed reads have found
    TaskId task = 0;
    std::uint16_t entry = 0;
    bool has_release_fence = false;

    [[nodiscard]] Epoch now() const { return {clock[entry], entry}; }
    /// After each release, so that it does not cover what the thread does next.
    void tick() { clock.set(entry, clock[entry] + 1); }
    Clock& reader(unsigned order);
    /// Null if it publishes nothing.
    [[nodiscard]] const Clock* writer(unsigned order) const;
  };

  /// The views of rule 5 or 6, each joined with all before it. They are no part of "happens
  /// before", so a clock has only an entry that says how many of them it has taken in.
  struct Chain {
    std::uint16_t entry = 0;
    Clock::Time settled = 0;  // how many were dropped, since they pin nothing any more
    std::vector<Clock> views;

    [[nodiscard]] Clock::Time length() const {
      return settled + static_cast<Clock::Time>(views.size());
    }
    void add_to(Clock& view, Clock::Time count) const {
      if (count > settled) view.join(views[static_cast<std::size_t>(count - settled - 1)]);
    }
  };

  /// The access between `offer` and `release`.
  struct Operation {
    StoreHistory* history = nullptr;
    std::size_t index = 0;  // of the store that it reads, or goes in after
  };

  void restart();
  Thread& thread_of(TaskId task) { return threads_[numbers_[task]]; }
  Thread& add_thread(TaskId task);
  void fence(Thread& thread, unsigned order);
  void extend(Chain& chain, const Thread& thread);
  [[nodiscard]] Clock view_of(const Thread& thread) const;

  StoreHistory* history_for(const Event& access);
  [[nodiscard]] std::size_t floor_of(const Event& access, unsigned order);
  void mark_seen(Store& store, const Thread& thread, unsigned order);
  void drain_through(const Store& store);
  void drain(const Thread& thread) { drained_.set(thread.entry, thread.now().time); }
  void end_histories(Range range);
  void read_newest(Thread& thread, Range range, unsigned order);
  void overwrite(Thread& thread, Range range, unsigned order, bool replaces);
  void add_store(Thread& thread, const Event& access, std::uint32_t index);
  std::size_t count_older(const Event& access, const CasTerms& cas);
  void acquire_by_clocks(const Event& event);
  void release_by_clocks(const Event& event, std::uint32_t index);

  bool keeps_clocks_ = false;
  bool keeps_stores_ = false;  // by C++20's rules
  bool is_machine_ = false;
  Machine machine_;
  std::size_t unjoined_ = 0;
  std::vector<Thread> threads_;
  std::array<std::uint16_t, task_limit> numbers_{};
  Shadow shadow_;
  Chain fences_{0};
  Chain returns_{1};
  Clock drained_;  // each thread's stores from before this time have left its buffer
  Operation operation_;
  boost::container::static_vector<std::uint8_t, StoreHistory::most_stores> offered_;
};

}  // namespace hindsight
