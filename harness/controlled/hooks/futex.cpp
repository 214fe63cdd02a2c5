#include "harness/controlled/hooks/futex.hpp"

#include <fmt/format.h>
#include <linux/futex.h>
#include <sys/syscall.h>

#include <algorithm>
#include <climits>
#include <span>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

using FutexWord = const volatile std::uint32_t;

// The calls of Linux 5.16 and 6.7, which older headers lack. Each has one number everywhere.
constexpr long call_futex_waitv = 449;
constexpr long call_futex_wake = 454;
constexpr long call_futex_wait = 455;

/// The kernel's struct futex_waitv.
struct AwaitedFutex {
  std::uint64_t value;
  FutexWord* word;
  std::uint32_t flags;
  std::uint32_t reserved;
};
constexpr std::size_t most_awaited_futexes = 128;

template <class T>
T* as_pointer(long argument) {
  return reinterpret_cast<T*>(argument);  // NOLINT(performance-no-int-to-ptr)
}

/// libstdc++'s std::counting_semaphore sleeps on its count, and some versions lose a wake-up.
std::string blame_semaphore(const Task& waiter) {
  if (waiter.semaphore_frame == nullptr) return "";
  const int count = *static_cast<const volatile int*>(waiter.wait.object);
  if (count <= 0) return "";
  return fmt::format(
      ".\nThe fault is in the standard library: its semaphore has a count of {}, and yet left the "
      "thread asleep at {}:{}",
      count, waiter.semaphore_frame->file, waiter.semaphore_frame->line);
}

/// Returns the index of the futex that woke it.
long wait_for_any(Task& task, std::span<const AwaitedFutex> futexes, Instant deadline, long mask,
                  const void* pc) {
  if (futexes.empty() || futexes.size() > most_awaited_futexes) return with_errno(EINVAL);
  std::array<const volatile void*, most_awaited_futexes> words{};
  std::ranges::transform(futexes, words.begin(), &AwaitedFutex::word);
  const auto holds_its_value = [&](const AwaitedFutex& futex) {
    runtime.monitor.unscheduled_sync(task, {EventKind::wait, {pc, futex.word}});
    return *futex.word == futex.value;
  };
  const auto must_sleep = [&] { return std::ranges::all_of(futexes, holds_its_value); };
  if (!runtime.monitor.synchronise(task, {EventKind::wait, {pc, words.front()}}, must_sleep))
    return with_errno(EAGAIN);
  const Wait wait{.what = Awaited::futex,
                  .object = words.front(),
                  .deadline = deadline,
                  .mask = static_cast<std::uint32_t>(mask),
                  .alternatives = std::span(words).subspan(1, futexes.size() - 1),
                  .remark = blame_semaphore};
  task.semaphore_frame = runtime.library_frame("/bits/semaphore_base.h");
  if (!runtime.dispatcher.await(task, wait, EventKind::wake, pc)) {
    runtime.monitor.drain_all_buffers();
    return with_errno(ETIMEDOUT);
  }
  runtime.monitor.enter_kernel(task);
  return task.notified != nullptr ? std::ranges::find(words, task.notified) - words.begin() : 0;
}

long wait_for_one(Task& task, long word, long value, Instant deadline, long mask, const void* pc) {
  const AwaitedFutex futex{static_cast<std::uint32_t>(value), as_pointer<FutexWord>(word), 0, 0};
  return wait_for_any(task, {&futex, 1}, deadline, mask, pc);
}

/// The kernel does not read the word, and locks rightly wake one that may have been freed.
long wake_waiters(Task& task, long word, long most, long mask, const void* pc) {
  const Site site{pc, as_pointer<FutexWord>(word)};
  auto count = static_cast<int>(std::min<std::uint32_t>(static_cast<std::uint32_t>(most), INT_MAX));
  runtime.monitor.synchronise(task, {EventKind::notify, site, Edge::none, false}, [&] {
    count = runtime.dispatcher.queue().notify(site.object, count, static_cast<std::uint32_t>(mask));
    return true;
  });
  return count;
}

long classic_futex(Task& task, const SystemCallArguments& arguments, const void* pc) {
  const auto [word, operation, value, timeout, other_word, mask] = arguments;
  const auto* time = as_pointer<const timespec>(timeout);
  switch (static_cast<int>(operation) & FUTEX_CMD_MASK) {
    case FUTEX_WAIT:
      return wait_for_one(task, word, value, time != nullptr ? runtime.world.after(*time) : never,
                          ~0L, pc);
    case FUTEX_WAIT_BITSET: {
      const clockid_t clock =
          (operation & FUTEX_CLOCK_REALTIME) != 0 ? CLOCK_REALTIME : CLOCK_MONOTONIC;
      return wait_for_one(task, word, value, deadline_at(time, clock), mask, pc);
    }
    case FUTEX_WAKE: return wake_waiters(task, word, value, ~0L, pc);
    case FUTEX_WAKE_BITSET: return wake_waiters(task, word, value, mask, pc);
    // Waking those that would be moved is a spurious wake-up, which every waiter must allow for.
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE: return wake_waiters(task, word, INT_MAX, ~0L, pc);
    default: runtime.report_unsupported("uses a futex operation that the scheduler does not know");
  }
}

}  // namespace

std::optional<long> futex_call(Task& task, long number, const SystemCallArguments& arguments,
                               const void* pc) {
  const auto [a, b, c, d, e, f] = arguments;
  switch (number) {
    case SYS_futex: return classic_futex(task, arguments, pc);
    case call_futex_waitv:
      return wait_for_any(task, {as_pointer<const AwaitedFutex>(a), static_cast<unsigned>(b)},
                          deadline_at(as_pointer<const timespec>(d), static_cast<clockid_t>(e)),
                          ~0L, pc);
    case call_futex_wait:
      return wait_for_one(
          task, a, b, deadline_at(as_pointer<const timespec>(e), static_cast<clockid_t>(f)), c, pc);
    case call_futex_wake: return wake_waiters(task, a, c, b, pc);
    default: return std::nullopt;
  }
}

}  // namespace hindsight
