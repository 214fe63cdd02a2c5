#include <boost/context/detail/fcontext.hpp>

#include "harness/controlled/scheduler/context_switch.hpp"

namespace hindsight {
namespace {

/// A host runs its task on the task's own stack, so that it can leave one that never finished.
class ThreadVehicle final : public Vehicle {
 public:
  explicit ThreadVehicle(Entry entry) : entry_(entry) {}

  void host(Task& task) override {
    await_baton(task);
    Boarding boarding{entry_, &task};
    for (;;) {
      task.restart = false;
      char* const top = task.stack.data() + task.stack.size;
      boost::context::detail::jump_fcontext(
          boost::context::detail::make_fcontext(top, task.stack.size, board), &boarding);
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
  struct Boarding {
    Entry entry;
    Task* task;
  };

  static void await_baton(Task& task) { task.baton.wait_for(++task.turns, {}); }

  static void board(boost::context::detail::transfer_t arrival) {
    const Boarding boarding = *static_cast<Boarding*>(arrival.data);
    boarding.task->home = arrival.fctx;
    boarding.entry(*boarding.task);
  }

  Entry entry_;
};

}  // namespace

std::unique_ptr<Vehicle> make_thread_vehicle(Vehicle::Entry entry) {
  return std::make_unique<ThreadVehicle>(entry);
}

}  // namespace hindsight
