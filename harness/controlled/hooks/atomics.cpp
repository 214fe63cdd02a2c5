// Atomic operations, as -fsanitize=thread and libatomic's callers ask for them. Whatever order they
// name, all are done sequentially consistent on real memory.
#include <functional>

#include "harness/controlled/hooks/atomic_step.hpp"

namespace hindsight {
namespace {

__extension__ using Uint128 = unsigned __int128;

// The __sync builtins are inline even for two words, where the __atomic ones would call back here.

template <class T>
T read_atomically(const volatile T* object) {
  if constexpr (sizeof(T) <= 8) {
    return __atomic_load_n(object, __ATOMIC_SEQ_CST);
  } else {
    // Under control there is no other thread, and the object may be in read-only memory.
    if (controlled_task != nullptr) return *object;
    return __sync_val_compare_and_swap(const_cast<volatile T*>(object), 0, 0);
  }
}

/// Returns what it found. Under control there is no other thread, so it needs no locked
/// instruction. As that would, it writes even if it fails, and so faults on read-only memory.
template <class T>
T compare_and_swap(volatile T* object, T expected, T desired) {
  if (controlled_task == nullptr) return __sync_val_compare_and_swap(object, expected, desired);
  const T found = *object;
  *object = found == expected ? desired : found;
  return found;
}

/// Returns whether they differ.
template <class T>
bool note_outcome(Event& event, T before, T after) {
  set_values(event, sizeof(T), static_cast<std::uint64_t>(before),
             static_cast<std::uint64_t>(after));
  return before != after;
}

// Each of the next three holds its operands. A call does its work, as `atomic_step` describes.

template <class T>
struct Load {
  static constexpr EventKind kind = EventKind::load;
  const volatile T* object;
  T result{};

  [[gnu::always_inline]] bool operator()(Event& event) {
    result = read_atomically(object);
    return note_outcome(event, result, result);
  }
};

/// Its result is the old value.
template <class T, EventKind Kind, class Combine>
struct Update {
  static constexpr EventKind kind = Kind;
  volatile T* object;
  T operand;
  T result{};

  [[gnu::always_inline]] bool operator()(Event& event) {
    for (result = *object;;) {
      const auto after = static_cast<T>(Combine()(result, operand));
      const T found = compare_and_swap(object, result, after);
      if (std::exchange(result, found) == found) return note_outcome(event, result, after);
    }
  }
};

template <class T>
struct CasResult {
  T found;
  bool succeeded;
};

template <class T>
struct Cas {
  static constexpr EventKind kind = EventKind::cas;
  volatile T* object;
  T expected;
  T desired;
  CasResult<T> result{};

  [[gnu::always_inline]] bool operator()(Event& event) {
    const bool must_fail = event.weakness == Weakness::spurious_failure;
    result.found = must_fail ? expected : compare_and_swap(object, expected, desired);
    result.succeeded = !must_fail && result.found == expected;
    event.failed = !result.succeeded;
    return note_outcome(event, result.found, result.succeeded ? desired : expected) &&
           result.succeeded;
  }
};

struct Orders {
  std::uint8_t success;
  std::uint8_t failure = 0;  ///< Of a cas, as is the next.
  bool is_weak = false;
};

template <class Operation, class... Operands>
[[gnu::noinline]] auto perform_with_care(const void* pc, Place place, Orders orders,
                                         Operands... operands) {
  Operation operation{operands...};
  CasTerms terms;
  if constexpr (Operation::kind == EventKind::cas)
    terms = {&operation.expected, orders.failure, orders.is_weak};
  atomic_step(Operation::kind, {pc, operation.object}, place, sizeof *operation.object,
              orders.success, terms, operation);
  return operation.result;
}

template <class Operation, class... Operands>
[[gnu::always_inline]] inline auto perform(const void* pc, Orders orders, Operands... operands) {
  Operation operation{operands...};
  if (routine_step(Operation::kind, {pc, operation.object}, sizeof *operation.object,
                   orders.success, orders.failure, operation))
    return operation.result;
  return perform_with_care<Operation>(pc, place_at(address_of(pc)), orders, operands...);
}

template <class T>
[[gnu::always_inline]] inline CasResult<T> atomic_cas(volatile T* object, T expected, T desired,
                                                      int order, int failure_order, bool is_weak,
                                                      const void* pc) {
  return perform<Cas<T>>(pc, {plain_order(order), plain_order(failure_order), is_weak}, object,
                         expected, desired);
}

template <class T>
[[gnu::always_inline]] inline bool atomic_cas_updating(volatile T* object, T* expected, T desired,
                                                       int order, int failure_order, bool is_weak,
                                                       const void* pc) {
  const T wanted = *expected;
  check_operand(EventKind::read, expected, sizeof(T), pc);
  const auto [found, succeeded] =
      atomic_cas(object, wanted, desired, order, failure_order, is_weak, pc);
  if (succeeded) return true;
  check_operand(EventKind::write, expected, sizeof(T), pc);
  *expected = found;
  return false;
}

using Replace = decltype([](auto /*before*/, auto operand) { return operand; });
using BitNand = decltype([](auto before, auto operand) { return ~(before & operand); });

}  // namespace

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

#define HINDSIGHT_UPDATE(T, name, kind, Combine)                                                \
  HINDSIGHT_HOOK(T, name, volatile T* object, T operand, int order) {                           \
    return perform<Update<T, EventKind::kind, Combine>>(HINDSIGHT_CALLER, {plain_order(order)}, \
                                                        object, operand);                       \
  }
#define HINDSIGHT_CAS_UPDATING(T, name, is_weak)                                                  \
  HINDSIGHT_HOOK(int, name, volatile T* object, T* expected, T desired, int order, int failure) { \
    return atomic_cas_updating(object, expected, desired, order, failure, is_weak,                \
                               HINDSIGHT_CALLER)                                                  \
               ? 1                                                                                \
               : 0;                                                                               \
  }
#define HINDSIGHT_ATOMICS(T, prefix, suffix)                                     \
  HINDSIGHT_HOOK(T, prefix##load##suffix, const volatile T* object, int order) { \
    return perform<Load<T>>(HINDSIGHT_CALLER, {plain_order(order)}, object);     \
  }                                                                              \
  HINDSIGHT_UPDATE(T, prefix##store##suffix, store, Replace)                     \
  HINDSIGHT_UPDATE(T, prefix##exchange##suffix, update, Replace)                 \
  HINDSIGHT_UPDATE(T, prefix##fetch_add##suffix, update, std::plus<>)            \
  HINDSIGHT_UPDATE(T, prefix##fetch_sub##suffix, update, std::minus<>)           \
  HINDSIGHT_UPDATE(T, prefix##fetch_and##suffix, update, std::bit_and<>)         \
  HINDSIGHT_UPDATE(T, prefix##fetch_or##suffix, update, std::bit_or<>)           \
  HINDSIGHT_UPDATE(T, prefix##fetch_xor##suffix, update, std::bit_xor<>)         \
  HINDSIGHT_UPDATE(T, prefix##fetch_nand##suffix, update, BitNand)
#define HINDSIGHT_SIZED_ATOMICS(T, bits, bytes)                                                  \
  HINDSIGHT_ATOMICS(T, __tsan_atomic##bits##_, )                                                 \
  HINDSIGHT_CAS_UPDATING(T, __tsan_atomic##bits##_compare_exchange_strong, false)                \
  HINDSIGHT_CAS_UPDATING(T, __tsan_atomic##bits##_compare_exchange_weak, true)                   \
  HINDSIGHT_HOOK(T, __tsan_atomic##bits##_compare_exchange_val, volatile T* object, T expected,  \
                 T desired, int order, int failure) {                                            \
    return atomic_cas(object, expected, desired, order, failure, false, HINDSIGHT_CALLER).found; \
  }                                                                                              \
  HINDSIGHT_ATOMICS(T, __atomic_, _##bytes)                                                      \
  HINDSIGHT_CAS_UPDATING(T, __atomic_compare_exchange_##bytes, false)

HINDSIGHT_SIZED_ATOMICS(std::uint8_t, 8, 1)
HINDSIGHT_SIZED_ATOMICS(std::uint16_t, 16, 2)
HINDSIGHT_SIZED_ATOMICS(std::uint32_t, 32, 4)
HINDSIGHT_SIZED_ATOMICS(std::uint64_t, 64, 8)
HINDSIGHT_SIZED_ATOMICS(Uint128, 128, 16)

HINDSIGHT_HOOK(void, __tsan_atomic_thread_fence, int order) {
  if (controlled_task == nullptr) return __sync_synchronize();
  runtime.monitor.fence(
      *controlled_task,
      {.pc = address_of(HINDSIGHT_CALLER), .kind = EventKind::fence, .order = plain_order(order)});
}

HINDSIGHT_HOOK(void, __tsan_atomic_signal_fence, int /*order*/) {
  if (controlled_task != nullptr) runtime.monitor.note_compiler_barrier(*controlled_task);
}

// For <hindsight/detail/sync_builtins.h>.
HINDSIGHT_HOOK(void*, __hindsight_sync_target, void* object) {
  Task* const task = controlled_task;
  if (task != nullptr && task->sync_targets.size() < task->sync_targets.capacity())
    task->sync_targets.push_back(address_of(object));
  return object;
}

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
