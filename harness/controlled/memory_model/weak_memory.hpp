// Lets atomic operations do what C++20 allows beyond sequential consistency, load buffering aside.
//
// 1. The order of execution is the one total order of seq_cst operations.
// 2. Each thread has a *view*: a vector clock of what happens before it. Each store notes when each
//    thread first wrote or read it, and when any seq_cst access first did.
// 3. A store is *pinned* for a thread whose view covers any of those times. The newest pinned store
//    of an object is its *floor*.
// 4. A load, or a cas that fails, may read any store from the floor up. A store may go in right
//    after any of those, unless a read-modify-write has read that one. All else takes the newest.
// 5. Each seq_cst fence joins its view with that of all earlier ones. A seq_cst access finds its
//    floor as if it had made such a fence, but its view stays as it was.
// 6. A recorded return releases, and a later recorded call acquires. A real client could order them
//    so, and then a history that is not linearizable is a real fault. The race detector gets
//    neither these edges nor those of rule 5.
//
// To pin more only takes choices away, so that is the answer to whatever is in doubt. To *settle*
// is to pin every store so far for every thread, which is done by forgetting them all.
#pragma once

#include <array>
#include <vector>

#include "harness/controlled/memory_model/memory_model.hpp"
#include "harness/controlled/memory_model/store_lists.hpp"

namespace hindsight {

class WeakMemory final : public MemoryModel {
 public:
  explicit WeakMemory(const MemoryContext& context);

  bool divert(TaskId task, const MemoryAccess& access, const AtomicOperands& operands) override;
  void load(TaskId task, const MemoryAccess& access) override;
  void store(TaskId task, const MemoryAccess& access) override;
  void update(TaskId task, const MemoryAccess& access) override;
  void fence(TaskId task, unsigned order) override;
  void other_access(TaskId task, const MemoryAccess& access) override;
  [[nodiscard]] const WordFilter* words_of_interest() const override { return &lists_.words(); }

  void start_thread(TaskId parent, TaskId child) override;
  void join_thread(TaskId task, TaskId ended) override;
  void acquire(TaskId task, const volatile void* object) override;
  void release(TaskId task, const volatile void* object) override;
  void note_call(TaskId task) override;
  void note_return(TaskId task) override;
  void settle() override;
  void reset() override;

 private:
  /// Tasks beyond the lanes share one with an earlier task, which only pins more.
  struct Thread {
    View view;
    View at_release_fence;   // what its relaxed writes publish
    View for_acquire_fence;  // what its relaxed reads have found
    std::uint8_t lane = 0;
    bool has_release_fence = false;

    View& reader(unsigned order);
    [[nodiscard]] const View& writer(unsigned order) const;
  };

  /// What `divert` leaves for the rest of its operation.
  struct Operation {
    StoreList* list = nullptr;  // null if it reads the newest value, and ends any list it writes to
    std::size_t index = 0;      // of the store that it reads, or goes in after
    const void* overtaken_value = nullptr;
    bool is_full_barrier = false;
  };
  using Options = boost::container::static_vector<std::uint8_t, StoreList::most_stores>;

  Thread& thread_of(TaskId task) { return threads_[lanes_[task]]; }
  void tick(Thread& thread);
  void fence(Thread& thread, unsigned order);
  void mark_seen(Store& store, const Thread& thread, unsigned order) const;
  [[nodiscard]] std::size_t floor_of(const Thread& thread, unsigned order) const;

  void begin_operation(Thread& thread, const MemoryAccess& access);
  bool read_stale(Thread& thread, const MemoryAccess& access, const AtomicOperands& operands);
  bool be_overtaken(Thread& thread, const MemoryAccess& access, const AtomicOperands& operands);
  bool fail_spuriously(TaskId task, const MemoryAccess& access, const AtomicOperands& operands);
  /// Asks which of the older stores to take. False for none, or else it sets the operation's index.
  bool choose_older(WeakChoice::Kind kind, const void* pc, const Options& older);
  void record(WeakChoice::Kind kind, std::uint32_t option, std::uint32_t newer_store);
  void write(TaskId task, const MemoryAccess& access, bool is_update);
  void add_store(TaskId task, const MemoryAccess& access, bool is_update);
  void end_operation(Thread& thread, bool released);

  void read_newest(Thread& thread, Range range, unsigned order);
  void overwrite(const Thread& thread, Range range, unsigned order);
  HappensBefore::Clock& new_race_clock(Store& store);

  ThreadOrder& order_;
  HappensBefore* relation_;  // null if no detector reads it
  Dispatcher& dispatcher_;
  SharedRecord& shared_;

  std::array<std::uint8_t, task_limit> lanes_{};
  std::array<Thread, View::seq_cst_lane> threads_;
  std::size_t started_ = 1;                      // lanes that have been used
  std::array<int, View::seq_cst_lane> users_{};  // by lane, its tasks that have not been joined
  std::array<bool, View::lanes> failed_spuriously_{};  // by lane, at its last chance
  Operation operation_;

  // Since the last settling.
  StoreLists lists_;
  View fences_;  // of all seq_cst fences; its last lane is the time now
  View returns_;
  std::vector<HappensBefore::Clock> race_clocks_;  // those past the count are kept for their memory
  std::uint16_t race_clock_count_ = 0;
};

}  // namespace hindsight
