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

/// Calls jump_fcontext, and returns the context that later jumps back. That function leaves by a
/// jump, so after an ordinary call the processor would mispredict every return up the stack. So
/// this enters it by a jump too, stepping over the red zone.
[[gnu::always_inline]] inline void* jump_to(void* target, void* data) {
  void* function_then_left = reinterpret_cast<void*>(&context::jump_fcontext);
  asm volatile(
      "lea -128(%%rsp), %%rsp; lea 1f(%%rip), %%rdx; push %%rdx; jmp *%%rax;"
      "1: lea 128(%%rsp), %%rsp"
      : "+a"(function_then_left), "+D"(target), "+S"(data)
      :
      : "rcx", "rdx", "r8", "r9", "r10", "r11", "memory", "cc");
  return function_then_left;
}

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

  /// Not inlined, so that no vector register is live across the jump.
  [[gnu::noinline]] void transfer(Task& from, Task& to) override {
    from_ = &from;
    to_ = &to;
    asm volatile("wrfsbase %0" : : "r"(to.thread_pointer) : "memory");
    void* const left = jump_to(to.context, this);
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
