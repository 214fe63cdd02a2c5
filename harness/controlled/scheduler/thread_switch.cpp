#include <boost/context/detail/fcontext.hpp>

#include "harness/controlled/scheduler/context_switch.hpp"

namespace hindsight {
namespace {

/// A host runs its task on the task's own stack, so that it can leave one that never finished.
class ThreadSwitch final : public ContextSwitch {
 public:
  explicit ThreadSwitch(Entry entry) : entry_(entry) {}

  void host(Task& task) override {
    await_baton(task);
    Arrival start{entry_, &task};
    for (;;) {
      task.restart = false;
      char* const top = task.stack.data() + task.stack.size;
      boost::context::detail::jump_fcontext(
          boost::context::detail::make_fcontext(top, task.stack.size, enter_task), &start);
    }
  }

  void prepare(Task& task) override { task.restart = true; }

  void transfer(Task& from, Task& to) override {
    to.baton.add(1);
    await_baton(from);
    if (from.restart) boost::context::detail::jump_fcontext(from.home, nullptr);
  }

  [[nodiscard]] pid_t carrier_of(const Task& task) const override { return task.host_id; }

 private:
  struct Arrival {
    Entry entry;
    Task* task;
  };

  static void await_baton(Task& task) { task.baton.wait_for(++task.turns, {}); }

  static void enter_task(boost::context::detail::transfer_t arrival) {
    const Arrival start = *static_cast<Arrival*>(arrival.data);
    start.task->home = arrival.fctx;
    start.entry(*start.task);
  }

  Entry entry_;
};

}  // namespace

std::unique_ptr<ContextSwitch> make_thread_switch(ContextSwitch::Entry entry) {
  return std::make_unique<ThreadSwitch>(entry);
}

}  // namespace hindsight
