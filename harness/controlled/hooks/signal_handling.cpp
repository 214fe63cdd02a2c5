// Some faults are the runtime's own doing, so the structure may neither block those signals nor
// take them over. Libraries block every signal for the threads that they start, and many install a
// crash reporter.
#include <algorithm>
#include <csignal>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

sigset_t without_ours(sigset_t signals) {
  for (const int number : runtime_signals) sigdelset(&signals, number);
  return signals;
}

sighandler_t set_handler(int number, sighandler_t handler, unsigned flags) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = static_cast<int>(flags);
  struct sigaction before {};
  return sigaction(number, &action, &before) == 0 ? before.sa_handler : SIG_ERR;
}

}  // namespace

HINDSIGHT_HOOK(int, sigaction, int number, const struct sigaction* action,
               struct sigaction* before) {
  const auto* ours = std::ranges::find(runtime_signals, number);
  if (controlled_task == nullptr || ours == runtime_signals.end()) {
    if (struct sigaction old{}; action != nullptr && is_in_round() &&
                                HINDSIGHT_REAL(sigaction)(number, nullptr, &old) == 0) {
      const Uncontrolled harness;
      runtime.leftovers.replaced_actions.try_emplace(number, old);
    }
    return HINDSIGHT_REAL(sigaction)(number, action, before);
  }
  const auto index = static_cast<std::size_t>(ours - runtime_signals.begin());
  const struct sigaction old = runtime.signal_actions.at(index);
  if (action != nullptr) runtime.set_signal_action(index, *action);
  if (before != nullptr) *before = old;
  return 0;
}

HINDSIGHT_HOOK(sighandler_t, signal, int number, sighandler_t handler) {
  HINDSIGHT_UNLESS_CONTROLLED(signal, number, handler);
  return set_handler(number, handler, SA_RESTART);
}

// What `signal` means in strict ISO C.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
HINDSIGHT_HOOK(sighandler_t, __sysv_signal, int number, sighandler_t handler) {
  HINDSIGHT_UNLESS_CONTROLLED(__sysv_signal, number, handler);
  return set_handler(number, handler, SA_RESETHAND | SA_NODEFER);
}

// The worker's signal stack has to stay, since the structure's would vanish with the round.
HINDSIGHT_HOOK(int, sigaltstack, const stack_t* stack, stack_t* before) {
  HINDSIGHT_UNLESS_CONTROLLED(sigaltstack, stack, before);
  if (before != nullptr) *before = {nullptr, SS_DISABLE, 0};
  return 0;
}

HINDSIGHT_HOOK(int, pthread_sigmask, int how, const sigset_t* signals, sigset_t* before) {
  if (controlled_task == nullptr || signals == nullptr)
    return HINDSIGHT_REAL(pthread_sigmask)(how, signals, before);
  const sigset_t allowed = without_ours(*signals);
  return HINDSIGHT_REAL(pthread_sigmask)(how, &allowed, before);
}

HINDSIGHT_HOOK(int, sigprocmask, int how, const sigset_t* signals, sigset_t* before) {
  if (controlled_task == nullptr || signals == nullptr)
    return HINDSIGHT_REAL(sigprocmask)(how, signals, before);
  const sigset_t allowed = without_ours(*signals);
  return HINDSIGHT_REAL(sigprocmask)(how, &allowed, before);
}

}  // namespace hindsight
