// Finds data races: two accesses to one byte, at least one a write and at least one not atomic,
// neither of which happens before the other.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/detectors/access_log.hpp"
#include "harness/controlled/detectors/reporter.hpp"
#include "harness/controlled/detectors/suppressions.hpp"
#include "harness/controlled/memory_model/unseen_code.hpp"

namespace hindsight {

/// Each member is called by the running task, under control.
class RaceDetector {
 public:
  /// Call it before the plug-in loads.
  RaceDetector(const Reporter& reporter, const Job& job);
  void note_library(const dl_phdr_info& library);
  /// For the handler of a fault at `address`. True if the fault was of our making.
  bool mend_fault(const void* address) { return unseen_.let_run(address); }

  void start_round();
  /// Since the last call.
  std::uint64_t take_accesses_checked() { return std::exchange(checked_, 0); }

  /// False while all that a task does is ordered with all else. There is then nothing to tell it,
  /// but for `start_thread`.
  [[nodiscard]] bool is_watching() const { return unjoined_ > 0; }

  void start_thread(TaskId parent, TaskId child);
  void join_thread(TaskId task, TaskId ended);
  /// Another task is about to run.
  void leave(TaskId task) { catch_up(task); }

  /// A plain access, an atomic operation or an operation on a lock.
  void check(TaskId task, const MemoryAccess& access);
  /// By memcpy or the like, which code that we cannot see calls too.
  void check_library_access(TaskId task, const MemoryAccess& access);
  void note_free(TaskId task, const MemoryAccess& block);
  /// For memory that goes back to the C library, which may give it to any thread.
  void forget(Range memory);

  /// Whatever came before any release of `object` comes before what follows an acquire of it.
  void acquire(TaskId task, const volatile void* object);
  void release(TaskId task, const volatile void* object);
  void fence(TaskId task, unsigned order);
  void fence_everywhere(TaskId task);

 private:
  void catch_up(TaskId task) {
    if (unseen_.is_open()) synchronise_with_libraries(task);
  }
  void synchronise_with_libraries(TaskId task);
  void log(TaskId task, const MemoryAccess& access);
  void report(const LoggedAccess& earlier, TaskId task, const MemoryAccess& later);

  const Reporter& reporter_;
  bool frees_are_writes_;
  bool guards_libraries_;
  Suppressions suppressions_;
  UnseenCode unseen_;
  Ordering ordering_;
  AccessLog log_{ordering_};
  std::vector<Sighting> sightings_;  // if the round is being explained
  std::size_t unjoined_ = 0;
  std::uint64_t checked_ = 0;
};

}  // namespace hindsight
