// What a controlled round did, step by step.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "harness/common/protocol/weak_choices.hpp"
#include "workloads/capabilities.hpp"

namespace hindsight {

/// A thread under control. Clients have their own numbers, and maintenance the next one.
using TaskId = std::uint16_t;
inline constexpr TaskId first_own_task = thread_limit + 1;  ///< Those that the structure starts.
inline constexpr TaskId task_limit = first_own_task + 1023;
inline constexpr TaskId no_task = task_limit;

/// "thread 1", "maintain()" or "its thread 2", in a round with this many clients.
std::string task_name(TaskId task, std::size_t clients);

/// The letters are stored in failure files.
enum class EventKind : char {
  begin = 'b',
  call = '(',
  ret = ')',
  maintain = 'm',
  load = 'l',
  store = 's',
  update = 'u',
  cas = 'c',
  fence = 'f',
  read = 'r',
  write = 'w',
  lock = 'L',
  try_lock = 'T',
  unlock = 'U',
  wait = 'W',
  wake = 'K',
  notify = 'N',
  once = 'O',
  yield = 'y',
  sleep = 'z',
  spawn = 'S',
  join = 'J',
  suspend = 'X',
  resume = 'R',
  allocate = 'A',  ///< This and the next appear in reports, and are never steps.
  free = 'F',
};

/// Empty for a letter that is no EventKind.
std::string_view name_of(EventKind kind);

struct Event {
  std::uint64_t pc;
  std::uint64_t address;
  std::uint64_t before;  ///< Of a memory access, its first 8 bytes.
  std::uint64_t after;   ///< Of a call, its time in the history.
  std::uint32_t stack;   ///< Where the shared record's text has the thread's stack, or 0.
  TaskId task;
  EventKind kind;
  std::uint8_t size : 4;   ///< In bytes, or 0 if the values are not known.
  std::uint8_t order : 3;  ///< A std::memory_order.
  bool failed : 1;         ///< A cas, a try_lock or a timed wait.

  [[nodiscard]] bool is_spurious_wakeup() const { return kind == EventKind::wake && after != 0; }
};

bool has_order(EventKind kind);
/// "relaxed", "acquire" and so on.
std::string_view order_name(const Event& event);
/// "relaxed load" or "write": with the memory order, if it has one.
std::string step_name(const Event& event);
/// "a write", "an update"
std::string with_article(std::string_view step);

/// A step that a detector points to. It may be the event just before it, or no event at all.
struct ReportedAccess {
  Event event;
  std::uint32_t events_before;
};

/// A block of the structure's heap, in a round that is being explained.
struct Allocation {
  std::uint64_t address;
  std::uint64_t size;
  std::uint32_t events_before;
  std::uint32_t stack;
};

/// What varies between rounds besides the order of steps.
struct RoundStyle {
  bool plain_accesses = false;    ///< Threads may also switch at ordinary reads and writes.
  bool reuse_memory = false;      ///< Freed memory is handed out again at once.
  bool assembly_steps = false;    ///< Atomic instructions in assembly are steps too.
  bool long_timeouts = false;     ///< The structure's own threads may wake from long sleeps early.
  bool by_place = false;          ///< It came of preempting by place, and a new search should too.
  bool weak_memory = false;       ///< It may make WeakChoices, and a seq_cst fence is a step.
  bool late_returns = false;      ///< Threads may also switch just before an operation returns.
  bool spurious_wakeups = false;  ///< A wait for a notification may return without one.
  bool skips_teardown = false;    ///< validate() and the destructor are too slow at its size.

  bool operator==(const RoundStyle&) const = default;
};

/// A run of events by one thread.
struct Turn {
  TaskId task = 0;
  std::string events;  ///< An EventKind each.

  bool operator==(const Turn&) const = default;
};

/// With the scenario and the instance's seed, this decides a controlled round.
struct Schedule {
  /// Rises when the runtime or the hooked build changes so that the same code takes other steps.
  static constexpr std::uint32_t current_version = 3;

  RoundStyle style;
  std::vector<Turn> turns;
  std::vector<WeakChoice> weak_choices;  ///< In the order of their events.
  std::uint32_t version = current_version;

  bool operator==(const Schedule&) const = default;
};

}  // namespace hindsight
