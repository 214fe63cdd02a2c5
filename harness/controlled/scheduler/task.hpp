// A thread under control.
#pragma once

#include <pthread.h>
#include <sched.h>
#include <sys/types.h>

#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/stacks.hpp"
#include "harness/controlled/process/address_space.hpp"
#include "harness/controlled/process/sites.hpp"
#include "harness/controlled/scheduler/spin_detector.hpp"
#include "harness/worker/base/waiting.hpp"

namespace hindsight {

/// Nanoseconds on the virtual clock.
using Instant = std::int64_t;
inline constexpr Instant never = std::numeric_limits<Instant>::max();

struct Task;

enum class Awaited : std::uint8_t {
  lock,
  condition,
  futex,
  semaphore,
  barrier,
  initialiser,  ///< Of a static variable, or under call_once.
  thread,
  clients,
  work,  ///< maintain() found none.
  resumption,
  time,
};

/// What a task needs before its next step.
struct Wait {
  Awaited what{};
  const volatile void* object = nullptr;
  /// If null, the task must be notified.
  bool (*is_over)(const Task& task) = nullptr;
  Instant deadline = never;
  std::uint32_t mask = ~0U;  ///< Only notifications that share a bit with it count.
  /// Notifications of these count too.
  std::span<const volatile void* const> alternatives;
  /// What more the report of a deadlock says of it, from the first comma or full stop. Or null.
  std::string (*remark)(const Task& task) = nullptr;
};

struct HeldLock {
  const volatile void* lock = nullptr;
  std::uint32_t stack = 0;
  bool is_shared = false;
};

struct Cleanup {
  void (*function)(void*);
  void* argument;
};

/// What the structure has attached to a thread.
struct ThreadData {
  std::vector<void*> specifics;      ///< By pthread key.
  std::vector<Cleanup> destructors;  ///< Of thread_local objects.
};

/// Where a thread runs, as far as the structure can tell.
struct Placement {
  std::optional<cpu_set_t> affinity;  ///< If it has been set.
  std::uint32_t queries = 0;
  std::uint32_t migrations = 0;
};

/// All of a task that a round changes, and a checkpoint keeps.
struct TaskState {
  TaskId id = 0;
  Range stack;
  /// Where in that its last call began, or else its thread. Depths count from here, since a host
  /// keeps more or less at the top.
  std::uintptr_t base_frame = 0;

  /// It has touched nothing shared since it was last chosen, so a switch now would add no order.
  bool just_chosen = false;
  std::uint32_t accesses_left = 0;  ///< Plain ones, before it must give way.
  std::uint64_t writes = 0;
  std::uint64_t writes_at_call = 0;
  std::uint64_t visits = 0;  ///< See Dispatcher::own_visits. It is not kept up while the task runs.
  std::uint64_t visits_at_call = 0;
  std::size_t events_at_switch = 0;  ///< In the log, when it last stopped running.
  SpinDetector spins;
  /// The objects of the __sync built-ins that it has begun. One may be in the arguments of another.
  boost::container::static_vector<std::uintptr_t, 4> sync_targets;
  bool failed_spuriously = false;  ///< At its last chance.

  bool in_operation = false;   ///< Or in a step of maintenance.
  bool watches_clock = false;  ///< In that operation, it has read the clock or set a timeout.
  Instant call_time = 0;       ///< Of that operation.
  bool live = false;
  bool runnable = false;
  bool waiting = false;
  const volatile void* notified = nullptr;  ///< The object, once a notification has come.
  bool may_time_out = false;
  bool may_wake_spuriously = false;
  bool woke_spuriously = false;  ///< From its last wait for a notification.
  std::uint64_t wait_order = 0;
  Wait wait;
  std::vector<HeldLock> held;
  std::uint32_t last_stack = 0;  ///< On the shared record, if the round is being explained.
  const Frame* semaphore_frame = nullptr;  ///< Likewise, if it waits in a std::counting_semaphore.

  void* (*start)(void*) = nullptr;
  void* argument = nullptr;
  void* result = nullptr;
  bool joinable = false;  ///< Its number is taken until it is joined, though it may have finished.
  bool in_round = false;
  ThreadData data;
  Placement placement;
  void* context = nullptr;  ///< Of a fiber that is not running: the low end of its frames.
};

struct Task : TaskState {
  // Its host: the real thread whose identity and thread-local storage it has.
  pthread_t host{};
  pid_t host_id = 0;
  void* thread_pointer = nullptr;
  std::vector<Range> thread_state;  ///< See Snapshot. Only for a thread of the structure's own.

  // For the context switch.
  void* home = nullptr;
  bool restart = false;
  std::uint32_t turns = 0;
  Signal baton;
};

}  // namespace hindsight
