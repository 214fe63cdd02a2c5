// Keeps the "happens before" relation of a round up to date, from what the hooks see and from what
// they cannot.
#pragma once

#include <cstddef>
#include <functional>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/memory_model/happens_before.hpp"
#include "harness/controlled/memory_model/unseen_code.hpp"

namespace hindsight {

/// Call it uncontrolled, from the running task.
class ThreadOrder {
 public:
  /// Without `guards_libraries`, a library that has no hooks runs unnoticed.
  ThreadOrder(SharedRecord& shared, bool guards_libraries)
      : shared_(shared), guards_libraries_(guards_libraries) {}

  void note_library(const dl_phdr_info& library) { unseen_.survey(library, guards_libraries_); }
  /// For the handler of a fault at `address`. True if the fault was of our making.
  bool mend_fault(const void* address) { return unseen_.let_run(address); }

  /// Called whenever a library without hooks is found to have run.
  std::function<void()> on_unseen_code = [] {};

  void start_round();

  /// False while there is one thread, so that all that it does is ordered with all else. Nothing
  /// but `start_thread` need then be called.
  [[nodiscard]] bool is_concurrent() const { return unjoined_ > 0; }

  void start_thread(TaskId parent, TaskId child);
  /// The relation starts afresh when the last thread is joined.
  void join_thread(TaskId task, TaskId ended);

  /// Takes account of any library that the task has called. Do it before each use of `relation`,
  /// and before another task runs.
  void catch_up(TaskId task) {
    if (unseen_.is_open()) synchronise_with_libraries(task);
  }

  /// Whatever came before any release of `object` comes before what follows an acquire of it.
  void acquire(TaskId task, const volatile void* object);
  void release(TaskId task, const volatile void* object);

  HappensBefore& relation() { return relation_; }
  [[nodiscard]] const HappensBefore& relation() const { return relation_; }
  [[nodiscard]] const UnseenCode& unseen_code() const { return unseen_; }
  UnseenCode& unseen_code() { return unseen_; }

 private:
  void synchronise_with_libraries(TaskId task);

  SharedRecord& shared_;
  bool guards_libraries_;
  UnseenCode unseen_;
  HappensBefore relation_;
  std::size_t unjoined_ = 0;
};

}  // namespace hindsight
