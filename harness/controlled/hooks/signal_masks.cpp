// Libraries block every signal for the threads that they start. Some faults are the runtime's own
// doing, and one that is blocked would kill the worker.
#include <csignal>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

sigset_t without_ours(sigset_t signals) {
  sigdelset(&signals, SIGSEGV);
  sigdelset(&signals, SIGILL);
  sigdelset(&signals, stall_signal);
  return signals;
}

}  // namespace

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
