// The one record of what a thread does under control. Each hook makes an Event, and the scheduler,
// the memory model, the detectors, coverage and the trace all read it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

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

/// What an access or a fence was written as.
enum class Origin : std::uint8_t {
  language,         ///< An ordinary access, or an atomic operation that names its order.
  sync_builtin,     ///< Its read-modify-write is a full barrier.
  volatile_access,  ///< To a machine, an ordinary access. To C++20's rules, acquire or release.
  assembly,         ///< It has x86-64's order.
  /// Known only by its instruction. It is never stale, and a read may be wider than the source's.
  compiler,
};

/// What an event did that no sequentially consistent round could.
enum class Weakness : std::uint8_t {
  none,
  stale_read,        ///< A load, or a compare-and-swap that fails, reads an older store.
  overtaken_store,   ///< A store is ordered before one that has already run, and is lost.
  spurious_failure,  ///< A weak compare-and-swap fails, though it finds what it expects.
  early_load,        ///< A stale read that passes an earlier load of its own thread, as on ARM.
};
inline constexpr std::size_t weakness_count = 5;

/// The bytes that an event touches, and whether it may change them.
struct Footprint {
  std::uint64_t address = 0;
  std::uint64_t size = 0;
  bool writes = false;
};

/// The one test of conflict: whether the order of two events can matter.
constexpr bool conflict(const Footprint& a, const Footprint& b) {
  return (a.writes || b.writes) &&
         std::max(a.address, b.address) < std::min(a.address + a.size, b.address + b.size);
}

inline constexpr std::uint32_t no_event = ~std::uint32_t{0};
/// Added to an index, makes it one of the trace's accesses and not of its events.
inline constexpr std::uint32_t of_accesses = std::uint32_t{1} << 31U;

struct Event {
  std::uint64_t pc = 0;  ///< The address that its hook returns to. A call or a return has none.
  std::uint64_t address = 0;
  std::uint64_t size = 0;    ///< In bytes. A lock or the like counts as one.
  std::uint64_t before = 0;  ///< Of a memory access, its first 8 bytes.
  /// Likewise, but what a cas expected if it failed. Of a call, its time in the history.
  std::uint64_t after = 0;
  std::uint32_t stack = 0;  ///< Where the shared record's text has the thread's stack, or 0.
  /// The first store that a stale read missed, or the store that overtook this one.
  std::uint32_t newer_store = no_event;
  TaskId task = 0;
  EventKind kind = EventKind::begin;
  std::uint8_t order = 0;  ///< A std::memory_order.
  Origin origin = Origin::language;
  Weakness weakness = Weakness::none;
  std::uint8_t option = 0;      ///< Of its weakness, from 1. The higher, the older the store.
  bool failed : 1 = false;      ///< A cas, a try_lock or a timed wait.
  bool has_values : 1 = false;  ///< `before` and `after` are known, and are the whole object.
  bool is_local : 1 = false;    ///< An ordinary access to its task's own stack.
  std::uint8_t spare : 5 = 0;   ///< So that logging an event overwrites its bytes unread.

  [[nodiscard]] bool is_stale() const {
    return weakness == Weakness::stale_read || weakness == Weakness::early_load;
  }
  [[nodiscard]] bool is_ordinary() const {
    return kind == EventKind::read || kind == EventKind::write || kind == EventKind::free;
  }
  [[nodiscard]] bool is_read_modify_write() const {
    return kind == EventKind::update || kind == EventKind::cas;
  }
  [[nodiscard]] bool is_atomic() const {
    return kind == EventKind::load || kind == EventKind::store || is_read_modify_write();
  }
  /// Every use of a lock or the like does, unless it fails.
  [[nodiscard]] bool writes() const {
    return kind != EventKind::load && kind != EventKind::read && !failed;
  }
  [[nodiscard]] Footprint footprint() const { return {address, size, writes()}; }
  [[nodiscard]] bool is_spurious_wakeup() const { return kind == EventKind::wake && after != 0; }
};

bool has_order(EventKind kind);
/// "relaxed", "acquire" and so on, or "volatile" or "assembly", which have no choice of order.
std::string_view order_name(const Event& event);
/// "relaxed load" or "write": with the memory order, if it has one.
std::string step_name(const Event& event);
/// "a write", "an update"
std::string with_article(std::string_view step);

/// A step that a detector points to. It may be the event just before it, or no event at all.
struct ReportedAccess {
  Event event;
  std::uint32_t events_before = 0;
};

/// A block of the structure's heap, in a round that is being explained.
struct Allocation {
  std::uint64_t address;
  std::uint64_t size;
  std::uint32_t events_before;
  std::uint32_t stack;
};

}  // namespace hindsight
