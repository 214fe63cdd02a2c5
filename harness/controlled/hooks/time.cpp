// Clocks, sleeps and yields. Under control, time is virtual and no sleep takes any.
#include <poll.h>
#include <sys/select.h>
#include <sys/time.h>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/hooks/transfers.hpp"
#include "harness/controlled/hooks/waits.hpp"

namespace hindsight {
namespace {

constexpr Instant second = VirtualWorld::second;

timespec read_date() {
  return VirtualWorld::time_on(CLOCK_REALTIME, runtime.dispatcher.read_clock());
}

void sleep_for(Task& task, const timespec& delay, const void* pc) {
  sleep_until(task, runtime.world.after(delay), pc);
}

}  // namespace

void sleep_until(Task& task, Instant deadline, const void* pc) {
  runtime.dispatcher.await(task, {Awaited::time, nullptr, nullptr, deadline}, EventKind::sleep, pc);
  runtime.monitor.drain_all_buffers();
}

HINDSIGHT_HOOK(int, clock_gettime, clockid_t clock, timespec* time) {
  if (controlled_task == nullptr) return HINDSIGHT_REAL(clock_gettime)(clock, time);
  *time = VirtualWorld::time_on(clock, runtime.dispatcher.read_clock());
  return 0;
}

HINDSIGHT_HOOK(int, gettimeofday, timeval* time, void* zone) {
  HINDSIGHT_UNLESS_CONTROLLED(gettimeofday, time, zone);
  const timespec now = read_date();
  if (time != nullptr) *time = {now.tv_sec, now.tv_nsec / 1000};
  return 0;
}

HINDSIGHT_HOOK(std::time_t, time, std::time_t* copy) {
  HINDSIGHT_UNLESS_CONTROLLED(time, copy);
  const std::time_t now = read_date().tv_sec;
  if (copy != nullptr) *copy = now;
  return now;
}

HINDSIGHT_HOOK(std::clock_t, clock) {
  HINDSIGHT_UNLESS_CONTROLLED(clock, );
  return runtime.dispatcher.read_clock() / (second / CLOCKS_PER_SEC);
}

HINDSIGHT_HOOK(int, sched_yield) {
  HINDSIGHT_UNLESS_CONTROLLED(sched_yield, );
  runtime.dispatcher.yield(task, HINDSIGHT_CALLER);
  runtime.monitor.enter_kernel(task);
  return 0;
}

HINDSIGHT_HOOK(int, nanosleep, const timespec* delay, timespec* left) {
  HINDSIGHT_UNLESS_CONTROLLED(nanosleep, delay, left);
  sleep_for(task, *delay, HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(int, clock_nanosleep, clockid_t clock, int flags, const timespec* time,
               timespec* left) {
  HINDSIGHT_UNLESS_CONTROLLED(clock_nanosleep, clock, flags, time, left);
  sleep_until(task,
              (flags & TIMER_ABSTIME) != 0 ? deadline_at(time, clock) : runtime.world.after(*time),
              HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(int, usleep, unsigned microseconds) {
  HINDSIGHT_UNLESS_CONTROLLED(usleep, microseconds);
  sleep_for(task, {0, microseconds * 1000L}, HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(unsigned, sleep, unsigned seconds) {
  HINDSIGHT_UNLESS_CONTROLLED(sleep, seconds);
  sleep_for(task, {seconds, 0}, HINDSIGHT_CALLER);
  return 0;
}

// With no descriptors, these four are old ways to sleep.
HINDSIGHT_HOOK(int, poll, pollfd* descriptors, nfds_t count, int milliseconds) {
  if (controlled_task == nullptr || count != 0 || milliseconds < 0) {
    return received(HINDSIGHT_REAL(poll)(descriptors, count, milliseconds), 1);
  }
  sleep_for(*controlled_task, {0, milliseconds * 1'000'000L}, HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(int, select, int count, fd_set* reading, fd_set* writing, fd_set* failing,
               timeval* delay) {
  if (controlled_task == nullptr || count != 0 || delay == nullptr) {
    return received(HINDSIGHT_REAL(select)(count, reading, writing, failing, delay), 1);
  }
  sleep_for(*controlled_task, {delay->tv_sec, delay->tv_usec * 1000}, HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(int, ppoll, pollfd* descriptors, nfds_t count, const timespec* delay,
               const sigset_t* signals) {
  if (controlled_task == nullptr || count != 0 || delay == nullptr) {
    return received(HINDSIGHT_REAL(ppoll)(descriptors, count, delay, signals), 1);
  }
  sleep_for(*controlled_task, *delay, HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(int, pselect, int count, fd_set* reading, fd_set* writing, fd_set* failing,
               const timespec* delay, const sigset_t* signals) {
  if (controlled_task == nullptr || count != 0 || delay == nullptr) {
    return received(HINDSIGHT_REAL(pselect)(count, reading, writing, failing, delay, signals), 1);
  }
  sleep_for(*controlled_task, *delay, HINDSIGHT_CALLER);
  return 0;
}

}  // namespace hindsight
