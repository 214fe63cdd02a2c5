// Builds a hindsight_structure from the adapter of a queue or the like. Not public: use
// <hindsight/adapter.hpp>.
#pragma once

#include <hindsight/detail/lifecycle.hpp>

namespace hindsight::detail {

enum class Collection { queue, stack, priority_queue, work_deque };

template <class A>
struct CollectionOffers {
  static constexpr bool push = is_bool_or_void<TypeOf<PushCall, A>>;
  static constexpr bool pop = is_optional_integer<TypeOf<PopCall, A>>;
  static constexpr bool wait_push = std::is_void_v<TypeOf<WaitPush, A>>;
  static constexpr bool wait_pop = is_wide_integer<std::decay_t<TypeOf<WaitPop, A>>>();
  static constexpr bool steal = is_optional_integer<TypeOf<Steal, A>>;
  static constexpr bool push_many =
      is_wide_integer<std::decay_t<IfPromised<promises_of<A>().push_many, PushMany, A>>>();
  static constexpr bool pop_many =
      is_list_of_keys<IfPromised<promises_of<A>().pop_many, PopMany, A>>;
};

/// Always true, unless it stops the build with one plain message for each mistake.
template <class A, Collection Kind>
constexpr bool check_collection() {
  using Has = CollectionOffers<A>;
  constexpr bool is_deque = Kind == Collection::work_deque;
  constexpr Promises made = promises_of<A>();
  // clang-format off
  constexpr bool push = !names_push<A>() || Has::push;
  static_assert(push, "push must be public and look like: bool push(Value), or void");
  constexpr bool pop = !names_pop<A>() || Has::pop;
  static_assert(pop, "pop must be public and look like: std::optional<Value> pop()");
  constexpr bool wait_push = !names_wait_push<A>() || Has::wait_push;
  static_assert(wait_push, "wait_push must be public and look like: void wait_push(Value)");
  constexpr bool wait_pop = !names_wait_pop<A>() || Has::wait_pop;
  static_assert(wait_pop, "wait_pop must be public and look like: Value wait_pop()");
  constexpr bool steal = !is_deque || !names_steal<A>() || Has::steal;
  static_assert(steal, "steal must be public and look like: std::optional<Value> steal()");
  constexpr bool no_thief = is_deque || !Has::steal;
  static_assert(no_thief, "only a work deque has steal: register it with HINDSIGHT_WORK_DEQUE");
  constexpr bool no_waits = !is_deque || !(Has::wait_push || Has::wait_pop);
  static_assert(no_waits, "a work deque has no wait_push or wait_pop");
  constexpr bool promises = none_is(Promise::alone, made.order, made.empty, made.full, made.push_many, made.pop_many) &&
      none_is_made(made.erase, made.exchange, made.take, made.get_or_insert, made.erase_if, made.lower_bound, made.take_min, made.scan, made.entries, made.size, made.clear, made.get, made.write_batch, made.multi_get, made.snapshot, made.reopen);
  static_assert(promises, "a queue, a stack or a deque may promise only order, empty, full, push_many and pop_many, and none alone");
  constexpr bool best_effort = none_is(Promise::best_effort, made.full, made.push_many, made.pop_many);
  static_assert(best_effort, "of a queue, a stack or a deque, only order and empty may be promised best_effort");
  constexpr bool push_many = none_is_made(made.push_many) || Has::push_many;
  static_assert(push_many, "push_many is promised, so it must be public and look like: std::size_t push_many(const std::vector<Value>&)");
  constexpr bool pop_many = none_is_made(made.pop_many) || Has::pop_many;
  static_assert(pop_many, "pop_many is promised, so it must be public and look like: std::vector<Value> pop_many(std::size_t most)");
  // clang-format on
  return true;
}

template <class A, Collection Kind>
class CollectionBinding {
 public:
  static constexpr hindsight_structure describe(const char* name,
                                                const char* description = nullptr) {
    constexpr const char* models[] = {"queue", "stack", "priority-queue", "work-deque"};
    hindsight_structure structure = Lifecycle<A>::describe(name, description);
    structure.model = models[static_cast<int>(Kind)];
    structure.apply = apply;
    structure.operations =
        (Has::push ? HINDSIGHT_PUSH : 0) | (Has::pop ? HINDSIGHT_POP : 0) |
        (Has::wait_push ? HINDSIGHT_WAIT_PUSH : 0) | (Has::wait_pop ? HINDSIGHT_WAIT_POP : 0) |
        (Has::steal ? HINDSIGHT_STEAL : 0) | (Has::push_many ? HINDSIGHT_PUSH_MANY : 0) |
        (Has::pop_many ? HINDSIGHT_POP_MANY : 0);
    structure.without_result = push_can_fail ? 0 : HINDSIGHT_PUSH;
    constexpr Promises made = promises_of<A>();
    structure.promises.order = static_cast<int>(made.order);
    structure.promises.empty = static_cast<int>(made.empty);
    structure.promises.full = static_cast<int>(made.full);
    structure.promises.push_many = static_cast<int>(made.push_many);
    structure.promises.pop_many = static_cast<int>(made.pop_many);
    structure.member_names_ = member_names<A>();
    return structure;
  }

 private:
  using Has = CollectionOffers<A>;
  static_assert(check_collection<A, Kind>());
  static constexpr bool push_can_fail = is_bool<TypeOf<PushCall, A>>;

  static int apply_batch([[maybe_unused]] A& adapter, [[maybe_unused]] std::uint64_t operation,
                         [[maybe_unused]] const hindsight_call& call) {
    if constexpr (Has::push_many) {
      if (operation == HINDSIGHT_PUSH_MANY) {
        const std::vector<Value> values(call.values, call.values + call.count);
        const auto added = static_cast<std::uint64_t>(adapter.push_many(values));
        constexpr int most = std::numeric_limits<int>::max();
        return added < most ? static_cast<int>(added) : most;
      }
    }
    if constexpr (Has::pop_many) {
      if (operation == HINDSIGHT_POP_MANY) {
        for (const auto value : adapter.pop_many(call.count))
          hindsight_found(&call, static_cast<Value>(value));
      }
    }
    return 1;
  }

  static int apply(void* instance, [[maybe_unused]] std::uint64_t operation, hindsight_call* out) {
    [[maybe_unused]] A& adapter = *static_cast<A*>(instance);
    [[maybe_unused]] const hindsight_call& call = *out;
    // clang-format off
    if constexpr (push_can_fail) if (operation == HINDSIGHT_PUSH) return adapter.push(call.value) ? 1 : 0;
    if constexpr (Has::push && !push_can_fail) if (operation == HINDSIGHT_PUSH) adapter.push(call.value);
    if constexpr (Has::pop) if (operation == HINDSIGHT_POP) return put_in(out->value, adapter.pop());
    if constexpr (Has::wait_push) if (operation == HINDSIGHT_WAIT_PUSH) adapter.wait_push(call.value);
    if constexpr (Has::wait_pop) if (operation == HINDSIGHT_WAIT_POP) out->value = static_cast<Value>(adapter.wait_pop());
    if constexpr (Has::steal) if (operation == HINDSIGHT_STEAL) return put_in(out->value, adapter.steal());
    // clang-format on
    return apply_batch(adapter, operation, call);
  }
};

}  // namespace hindsight::detail

#define HINDSIGHT_COLLECTION_(kind, Adapter, ...)            \
  HINDSIGHT_DEFINE_(__COUNTER__,                             \
                    (::hindsight::detail::CollectionBinding< \
                        Adapter, ::hindsight::detail::Collection::kind>::describe(__VA_ARGS__)))
