// libatomic's calls for an object of any size. Clang makes them even for two words.
#include <algorithm>
#include <cstring>

#include "harness/controlled/hooks/atomic_step.hpp"
#include "harness/controlled/hooks/locks.hpp"
#include "harness/worker/base/waiting.hpp"

namespace hindsight {
namespace {

__extension__ using TwoWords = unsigned __int128;

std::atomic_flag wide_atomics_busy;

/// Atomically copies the object to `old`, and replaces it with `desired` unless that is null or
/// there is an `expected` that it does not equal. Any of these may be the same buffer.
struct WideOperation {
  std::size_t size;
  void* object;
  void* old;
  const void* expected;
  const void* desired;

  /// Whether it replaced the object.
  bool run(EventKind kind, int order, int failure_order, const void* pc) const {
    const bool takes_lock = controlled_task != nullptr && is_locked_by_library() &&
                            runtime.dispatcher.suspension().is_available();
    if (takes_lock) lock_object(*controlled_task, object, pc);
    bool replaced = false;
    check_operand(EventKind::read, expected, size, pc);
    check_operand(EventKind::read, desired, size, pc);
    const CasTerms terms{expected, plain_order(failure_order)};
    atomic_step(
        kind, {pc, object}, place_at(address_of(pc)), size, order, terms, [&](Event& event) {
          const std::uint64_t before = first_word(object, size);
          const std::uint64_t wanted = expected != nullptr ? first_word(expected, size) : 0;
          const bool differs = desired != nullptr && std::memcmp(object, desired, size) != 0;
          // Two aligned words may also be written by an inline instruction, which takes no lock.
          const bool lock_free =
              controlled_task == nullptr && size == 16 && address_of(object) % 16 == 0;
          replaced = lock_free ? run_on_two_words() : run_under_lock();
          event.failed = expected != nullptr && !replaced;
          set_values(event, size, before, event.failed ? wanted : first_word(object, size));
          return replaced && differs;
        });
    if (gives_old(replaced)) check_operand(EventKind::write, old, size, pc);
    if (takes_lock) unlock_object(*controlled_task, object, pc);
    return replaced;
  }

 private:
  /// libatomic does without a lock only for an object that lies within two aligned words. Only a
  /// thread that is suspended while it holds that lock can tell.
  [[nodiscard]] bool is_locked_by_library() const {
    return address_of(object) % sizeof(TwoWords) + size > sizeof(TwoWords);
  }

  /// A compare-and-swap that succeeds must leave `expected` alone: it may be in the node that it
  /// has just published.
  [[nodiscard]] bool gives_old(bool replaced) const {
    return old != nullptr && (expected == nullptr || !replaced);
  }

  bool run_under_lock() const {
    while (wide_atomics_busy.test_and_set()) relax();
    const bool replaces =
        desired != nullptr && (expected == nullptr || std::memcmp(object, expected, size) == 0);
    for (std::size_t i = 0; i < size; ++i) {
      const char before = static_cast<char*>(object)[i];
      if (replaces) static_cast<char*>(object)[i] = static_cast<const char*>(desired)[i];
      if (gives_old(replaces)) static_cast<char*>(old)[i] = before;
    }
    wide_atomics_busy.clear();
    return replaces;
  }

  bool run_on_two_words() const {
    TwoWords guess = 0;
    TwoWords next = 0;
    if (expected != nullptr) std::memcpy(&guess, expected, sizeof guess);
    if (desired != nullptr) std::memcpy(&next, desired, sizeof next);
    const bool insists = desired != nullptr && expected == nullptr;
    TwoWords found = 0;
    while ((found = __sync_val_compare_and_swap(static_cast<TwoWords*>(object), guess, next)) !=
               guess &&
           insists) {
      guess = found;
    }
    const bool replaced = desired != nullptr && found == guess;
    if (gives_old(replaced)) std::memcpy(old, &found, sizeof found);
    return replaced;
  }
};

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

HINDSIGHT_HOOK(void, __atomic_load, std::size_t size, void* object, void* result, int order) {
  WideOperation{size, object, result, nullptr, nullptr}.run(EventKind::load, order, order,
                                                            HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void, __atomic_store, std::size_t size, void* object, void* value, int order) {
  WideOperation{size, object, nullptr, nullptr, value}.run(EventKind::store, order, order,
                                                           HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(void, __atomic_exchange, std::size_t size, void* object, void* value, void* result,
               int order) {
  WideOperation{size, object, result, nullptr, value}.run(EventKind::update, order, order,
                                                          HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(bool, __atomic_compare_exchange, std::size_t size, void* object, void* expected,
               void* desired, int order, int failure_order) {
  return WideOperation{size, object, expected, expected, desired}.run(
      EventKind::cas, order, failure_order, HINDSIGHT_CALLER);
}

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
