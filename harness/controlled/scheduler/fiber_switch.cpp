#include <sys/auxv.h>
#include <unistd.h>

#include <boost/context/detail/fcontext.hpp>
#include <csignal>

#include "harness/controlled/scheduler/context_switch.hpp"

namespace hindsight {

#if defined(__x86_64__)
namespace {

// Boost's fiber class unwinds a stack that is dropped, which would run the structure's destructors
// outside any round. The layer beneath it just switches.
namespace context = boost::context::detail;

class FiberSwitch final : public ContextSwitch {
 public:
  explicit FiberSwitch(Entry entry) : entry_(entry), carrier_(gettid()) {}

  void host(Task& task) override {
    // Its thread-local storage is in use elsewhere, so it must run nothing more, not even a
    // handler.
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, nullptr);
    task.baton.add(1);
    for (;;) pause();
  }

  void prepare(Task& task) override {
    task.baton.wait_for(1, {});
    task.context =
        context::make_fcontext(task.stack.data() + task.stack.size, task.stack.size, start);
  }

  void transfer(Task& from, Task& to) override {
    from_ = &from;
    to_ = &to;
    asm volatile("wrfsbase %0" : : "r"(to.thread_pointer) : "memory");
    void* const left = context::jump_fcontext(to.context, this).fctx;
    from_->context = left;
  }

  [[nodiscard]] pid_t carrier_of(const Task& /*task*/) const override { return carrier_; }

 private:
  static void start(context::transfer_t arrival) {
    const auto& self = *static_cast<FiberSwitch*>(arrival.data);
    self.from_->context = arrival.fctx;
    self.entry_(*self.to_);
  }

  Entry entry_;
  pid_t carrier_;
  Task* from_ = nullptr;
  Task* to_ = nullptr;
};

}  // namespace

std::unique_ptr<ContextSwitch> make_fiber_switch(ContextSwitch::Entry entry) {
  constexpr unsigned long fsgsbase = 1U << 1U;  // HWCAP2_FSGSBASE
  if ((getauxval(AT_HWCAP2) & fsgsbase) == 0) return nullptr;
  return std::make_unique<FiberSwitch>(entry);
}
#else
std::unique_ptr<ContextSwitch> make_fiber_switch(ContextSwitch::Entry /*entry*/) {
  return nullptr;
}
#endif

}  // namespace hindsight
