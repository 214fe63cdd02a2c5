// What every adapter may have, whatever its model. Not public: use <hindsight/adapter.hpp>.
#pragma once

#include <hindsight/plugin.h>

#include <hindsight/detail/members.hpp>
#include <optional>
#include <string>
#include <type_traits>

namespace hindsight::detail {

/// An adapter may also use the name for something else, such as a list of std::promise.
template <class A>
inline constexpr bool makes_promises =
    std::is_same_v<std::decay_t<TypeOf<PromisesType, A>>, Promises>;

template <class A>
constexpr Promises promises_of() {
  if constexpr (makes_promises<A> && is_valid<ConstantPromises, A>) {
    return A::promises;
  } else {
    return {};
  }
}

template <class... Made>
constexpr bool none_is(Promise promise, Made... made) {
  return ((made != promise) && ...);
}

template <class... Made>
constexpr bool none_is_made(Made... made) {
  return ((made == Promise::none) && ...);
}

/// The optional members that an adapter has with the right signature.
template <class A>
struct Options {
  // clang-format off
  // An aggregate would try to build its first member from the Config.
  static constexpr bool configured = !std::is_aggregate_v<A> && is_valid<NewFromConfig, A>;
  static constexpr bool plain = is_valid<NewFromNothing, A>;
  static constexpr bool start_process = is_valid<StartProcess, A>;
  static constexpr bool stop_process = is_valid<StopProcess, A>;
  static constexpr bool start_thread = is_valid<StartNumberedThread, A> || is_valid<StartAnyThread, A>;
  static constexpr bool stop_thread = is_valid<StopNumberedThread, A> || is_valid<StopAnyThread, A>;
  static constexpr bool enter = !start_thread && (is_valid<EnterNumbered, A> || is_valid<EnterAny, A>);
  static constexpr bool leave = !stop_thread && (is_valid<LeaveNumbered, A> || is_valid<LeaveAny, A>);
  static constexpr bool maintain = is_bool<TypeOf<Maintain, A>>;
  static constexpr bool validate = is_validation<TypeOf<Validate, A>>;
  static constexpr bool limits = std::is_same_v<TypeOf<LimitsType, A>, const Limits&> && is_valid<ConstantLimits, A>;
  // clang-format on
};

/// Always true, unless it stops the build with one plain message for each mistake.
template <class A>
constexpr bool check_options() {
  using Has = Options<A>;
  // Each condition is named, so that the compiler does not spell it out.
  // clang-format off
  constexpr bool constructor = Has::configured || Has::plain;
  static_assert(constructor, "an adapter needs a default constructor, or one that takes const hindsight::Config&");
  constexpr bool process_hooks = (!names_start_process<A>() || Has::start_process) && (!names_stop_process<A>() || Has::stop_process);
  static_assert(process_hooks, "start_process and stop_process must be public and look like: static void start_process()");
  constexpr bool thread_hooks = (!names_start_thread<A>() || Has::start_thread || Has::enter) && (!names_stop_thread<A>() || Has::stop_thread || Has::leave);
  static_assert(thread_hooks, "start_thread and stop_thread must be public and look like: void start_thread(int thread), static or not");
  constexpr bool maintain = !names_maintain<A>() || Has::maintain;
  static_assert(maintain, "maintain must be public and look like: bool maintain(), true if it found work");
  constexpr bool validate = !names_validate<A>() || Has::validate;
  static_assert(validate, "validate must be public and look like: std::string validate(), or bool, or void");
  constexpr bool limits = !names_limits<A>() || Has::limits;
  static_assert(limits, "limits must be public and look like: static constexpr hindsight::Limits limits{...}");
  constexpr bool constant = !makes_promises<A> || is_valid<ConstantPromises, A>;
  static_assert(constant, "promises must look like: static constexpr hindsight::Promises promises{...}");
  // clang-format on
  return true;
}

template <class Found>
int put_in(std::int64_t& field, const std::optional<Found>& found) {
  if (found) field = static_cast<std::int64_t>(*found);
  return found ? 1 : 0;
}

template <class A>
class Lifecycle {
 public:
  static constexpr hindsight_structure describe(const char* name, const char* description) {
    hindsight_structure structure{};
    structure.name = name;
    structure.description = description;
    structure.create = create;
    structure.destroy = [](void* instance) { delete &self(instance); };
    add_options(structure);
    return structure;
  }

 private:
  using Has = Options<A>;
  static_assert(check_options<A>());

  static A& self(void* instance) { return *static_cast<A*>(instance); }

  static void* create(const hindsight_config* raw) {
    Config config(*raw);
    if constexpr (Has::configured) {
      return new A(config);
    } else if constexpr (Has::plain) {
      return new A();
    } else {
      return nullptr;
    }
  }

  static const char* validate(void* instance) {
    using Answer = decltype(self(instance).validate());
    if constexpr (std::is_void_v<Answer>) {
      self(instance).validate();
      return nullptr;
    } else if constexpr (is_bool<Answer>) {
      return self(instance).validate() ? nullptr : "validate() returned false";
    } else if constexpr (std::is_pointer_v<Answer>) {
      return self(instance).validate();
    } else {
      std::optional<std::string> problem = self(instance).validate();
      if (!problem || problem->empty()) return nullptr;
      static std::string kept;
      return (kept = *problem).c_str();
    }
  }

  static void start_thread(int thread) {
    if constexpr (is_valid<StartNumberedThread, A>) {
      A::start_thread(thread);
    } else {
      A::start_thread();
    }
  }

  static void stop_thread(int thread) {
    if constexpr (is_valid<StopNumberedThread, A>) {
      A::stop_thread(thread);
    } else {
      A::stop_thread();
    }
  }

  static void enter(void* instance, int thread) {
    if constexpr (is_valid<EnterNumbered, A>) {
      self(instance).start_thread(thread);
    } else {
      self(instance).start_thread();
    }
  }

  static void leave(void* instance, int thread) {
    if constexpr (is_valid<LeaveNumbered, A>) {
      self(instance).stop_thread(thread);
    } else {
      self(instance).stop_thread();
    }
  }

  static constexpr void add_options(hindsight_structure& structure) {
    if constexpr (Has::start_process) structure.start_process = [] { A::start_process(); };
    if constexpr (Has::stop_process) structure.stop_process = [] { A::stop_process(); };
    if constexpr (Has::start_thread) structure.start_thread = start_thread;
    if constexpr (Has::stop_thread) structure.stop_thread = stop_thread;
    if constexpr (Has::enter) structure.start_instance_thread = enter;
    if constexpr (Has::leave) structure.stop_instance_thread = leave;
    if constexpr (Has::validate) structure.validate = validate;
    if constexpr (Has::maintain) {
      structure.maintain = [](void* instance) { return self(instance).maintain() ? 1 : 0; };
    }
    if constexpr (Has::limits) {
      structure.single_writer = A::limits.single_writer ? 1 : 0;
      structure.max_keys = A::limits.max_keys;
      structure.max_threads = A::limits.max_threads;
      structure.unique_inserts = A::limits.unique_inserts ? 1 : 0;
      structure.max_producers = A::limits.max_producers;
      structure.max_consumers = A::limits.max_consumers;
      structure.capacity = A::limits.capacity;
      structure.keep_threads = A::limits.keep_threads ? 1 : 0;
      structure.max_additions = A::limits.max_additions;
      structure.present_erases = A::limits.present_erases ? 1 : 0;
      constexpr bool has_keys = A::limits.lowest_key < A::limits.highest_key;
      static_assert(has_keys,
                    "lowest_key must be below highest_key, and by default they are 2 and 2^30");
      structure.lowest_key = A::limits.lowest_key;
      structure.highest_key = A::limits.highest_key;
    }
  }
};

}  // namespace hindsight::detail

// Two steps, so that __COUNTER__ is expanded before it is pasted.
#define HINDSIGHT_DEFINE_(id, structure) HINDSIGHT_DEFINE_AS_(id, structure)
#define HINDSIGHT_DEFINE_AS_(id, structure)                                  \
  static constexpr hindsight_structure hindsight_structure_##id = structure; \
  HINDSIGHT_REGISTER_AS_(hindsight_structure_##id, hindsight_link_##id)
