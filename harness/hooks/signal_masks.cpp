// A library's own thread often blocks every signal, as liburcu's does. Under control it must not
// block those that the worker lives by, least of all on a real thread that all the fibers share.
#include <csignal>

#include "harness/hooks/interpose.hpp"

namespace hindsight {
namespace {

/// Returns `mask`, or a copy in `room` that blocks none of the worker's signals.
const sigset_t* sparing_our_signals(int how, const sigset_t* mask, sigset_t& room) {
  if (controlled_task == nullptr || mask == nullptr || how == SIG_UNBLOCK) return mask;
  room = *mask;
  for (const int ours : {stall_signal, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP}) {
    sigdelset(&room, ours);
  }
  return &room;
}

}  // namespace

HINDSIGHT_HOOK(int, pthread_sigmask, int how, const sigset_t* mask, sigset_t* before) {
  sigset_t room;
  return HINDSIGHT_REAL(pthread_sigmask)(how, sparing_our_signals(how, mask, room), before);
}

HINDSIGHT_HOOK(int, sigprocmask, int how, const sigset_t* mask, sigset_t* before) {
  sigset_t room;
  return HINDSIGHT_REAL(sigprocmask)(how, sparing_our_signals(how, mask, room), before);
}

}  // namespace hindsight
