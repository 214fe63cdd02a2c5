#include "harness/controlled/memory_model/thread_order.hpp"

#include "harness/controlled/process/memory_access.hpp"

namespace hindsight {

void ThreadOrder::start_round() {
  relation_.start_round();
  unjoined_ = 0;
}

/// The library may have done anything, so its callers are ordered as if it had one lock. Once is
/// enough: nothing that we can see has happened since it began to run.
void ThreadOrder::synchronise_with_libraries(TaskId task) {
  shared_.tally().unseen_library.set(unseen_.close());
  acquire(task, &unseen_);
  release(task, &unseen_);
  on_unseen_code();
}

void ThreadOrder::start_thread(TaskId parent, TaskId child) {
  if (is_concurrent()) {
    catch_up(parent);
  } else {
    unseen_.close();
  }
  relation_.start_thread(parent, child);
  ++unjoined_;
}

void ThreadOrder::join_thread(TaskId task, TaskId ended) {
  catch_up(task);
  relation_.join_thread(task, ended);
  // Memory that is freed from here on goes unnoticed, so nothing about it may be left.
  if (--unjoined_ == 0) relation_.start_round();
}

void ThreadOrder::acquire(TaskId task, const volatile void* object) {
  relation_.load(task, {address_of(object), 1}, __ATOMIC_ACQUIRE);
}

void ThreadOrder::release(TaskId task, const volatile void* object) {
  relation_.update(task, {address_of(object), 1}, __ATOMIC_RELEASE);
}

}  // namespace hindsight
