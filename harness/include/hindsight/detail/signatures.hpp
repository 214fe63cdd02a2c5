// Finds what an adapter offers, and says what it got wrong. Not public: use
// <hindsight/adapter.hpp>.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <type_traits>

namespace hindsight::detail {

enum class Model { set, map, versioned_map };

// A name is ambiguous in Both<A> exactly when A has it too, whatever its access or signature.
struct Names {
  int insert, erase, contains, put, get, cas;
  int start_process, stop_process, start_thread, stop_thread, maintain, validate, limits;
};
template <class A>
struct Both : A, Names {};

template <class A>
concept Derivable = std::is_class_v<A> && !std::is_final_v<A>;

#define HINDSIGHT_DETECT_(member)                                                          \
  template <class A>                                                                       \
  concept names_##member = (Derivable<A> && !requires { &Both<A>::member; }) || requires { \
    &A::member;                                                                            \
  }
HINDSIGHT_DETECT_(insert);
HINDSIGHT_DETECT_(erase);
HINDSIGHT_DETECT_(contains);
HINDSIGHT_DETECT_(put);
HINDSIGHT_DETECT_(get);
HINDSIGHT_DETECT_(cas);
HINDSIGHT_DETECT_(start_process);
HINDSIGHT_DETECT_(stop_process);
HINDSIGHT_DETECT_(start_thread);
HINDSIGHT_DETECT_(stop_thread);
HINDSIGHT_DETECT_(maintain);
HINDSIGHT_DETECT_(validate);
HINDSIGHT_DETECT_(limits);
#undef HINDSIGHT_DETECT_

// Exactly bool: an int might be a status, where 0 means success.
template <class R>
concept Boolean = std::same_as < std::remove_cvref_t<R>,
bool > ;
template <class R>
concept BooleanOrVoid = Boolean<R> || std::is_void_v<R>;

template <class R>
concept Optional = std::same_as<R, std::optional<typename R::value_type>>;
template <class R>
concept OptionalValue = Optional<R> && std::integral<typename R::value_type> &&
                        sizeof(typename R::value_type) >= 4;
template <class R>
concept OptionalVersioned = Optional<R> &&(
    requires(R found) { found->value + found->version; } ||
    requires(R found) { found->first + found->second; });

template <class R>
concept Validation = BooleanOrVoid<R> || std::convertible_to<R, std::optional<std::string>>;

/// The members that an adapter has with the right signature.
template <class A, Model M>
struct Offers {
  using N = const Key&;
  static constexpr bool set = M == Model::set;
  static constexpr bool map = M == Model::map;
  static constexpr bool versioned = M == Model::versioned_map;

  // clang-format off
  static constexpr bool set_insert = requires(A a, N n) { { a.insert(n) } -> BooleanOrVoid; };
  static constexpr bool map_insert = requires(A a, N n) { { a.insert(n, n) } -> BooleanOrVoid; };
  static constexpr bool erase = requires(A a, N n) { { a.erase(n) } -> BooleanOrVoid; };
  static constexpr bool contains = requires(A a, N n) { { a.contains(n) } -> Boolean; };
  static constexpr bool map_put = requires(A a, N n) { { a.put(n, n) } -> BooleanOrVoid; };
  static constexpr bool map_get = requires(A a, N n) { { a.get(n) } -> OptionalValue; };
  static constexpr bool cas = requires(A a, N n) { { a.cas(n, n, n) } -> Boolean; };
  static constexpr bool versioned_put = requires(A a, N n) { { a.put(n, n, n) } -> std::same_as<void>; };
  static constexpr bool versioned_get = requires(A a, N n) { { a.get(n) } -> OptionalVersioned; };

  // An aggregate would try to build its first member from the Config.
  static constexpr bool configured = !std::is_aggregate_v<A> && requires(Config c) { new A(c); };
  static constexpr bool plain = requires { new A(); };
  static constexpr bool start_process = requires { A::start_process(); };
  static constexpr bool stop_process = requires { A::stop_process(); };
  static constexpr bool start_thread = requires { A::start_thread(0); } || requires { A::start_thread(); };
  static constexpr bool stop_thread = requires { A::stop_thread(0); } || requires { A::stop_thread(); };
  static constexpr bool maintain = requires(A a) { { a.maintain() } -> Boolean; };
  static constexpr bool validate = requires(A a) { { a.validate() } -> Validation; };
  static constexpr bool limits = requires {
    { A::limits } -> std::same_as<const Limits&>;
    typename std::integral_constant<int, A::limits.max_keys>;
  };
  // clang-format on
};

/// Always true, unless it stops the build with one plain message for each mistake.
template <class A, Model M>
constexpr bool check_adapter() {
  using Has = Offers<A, M>;
  // Each condition is named, so that the compiler does not spell it out.
  // clang-format off
  constexpr bool constructor = Has::configured || Has::plain;
  static_assert(constructor, "an adapter needs a default constructor, or one that takes const hindsight::Config&");
  constexpr bool set_insert = !Has::set || !names_insert<A> || Has::set_insert;
  static_assert(set_insert, "a set's insert must be public and look like: bool insert(Key), or void");
  constexpr bool map_insert = !Has::map || !names_insert<A> || Has::map_insert;
  static_assert(map_insert, "a map's insert must be public and look like: bool insert(Key, Value), or void");
  constexpr bool erase = Has::versioned || !names_erase<A> || Has::erase;
  static_assert(erase, "erase must be public and look like: bool erase(Key), or void");
  constexpr bool contains = Has::versioned || !names_contains<A> || Has::contains;
  static_assert(contains, "contains must be public and look like: bool contains(Key)");
  constexpr bool map_put = !Has::map || !names_put<A> || Has::map_put;
  static_assert(map_put, "a map's put must be public and look like: bool put(Key, Value), or void");
  constexpr bool map_get = !Has::map || !names_get<A> || Has::map_get;
  static_assert(map_get, "a map's get must be public and look like: std::optional<Value> get(Key)");
  constexpr bool cas = !Has::map || !names_cas<A> || Has::cas;
  static_assert(cas, "cas must be public and look like: bool cas(Key, Value expect, Value)");
  constexpr bool versioned_put = !Has::versioned || !names_put<A> || Has::versioned_put;
  static_assert(versioned_put, "a versioned map's put must be public and look like: void put(Key, Value, Version)");
  constexpr bool versioned_get = !Has::versioned || !names_get<A> || Has::versioned_get;
  static_assert(versioned_get, "a versioned map's get must be public and look like: std::optional<Versioned> get(Key)");
  constexpr bool only_a_set = !Has::set || !(Has::map_put || Has::map_get || Has::cas);
  static_assert(only_a_set, "a set has no put, get or cas: register a map with HINDSIGHT_MAP");
  constexpr bool only_versioned = !Has::versioned || !(Has::map_insert || Has::erase || Has::contains || Has::cas);
  static_assert(only_versioned, "a versioned map has only put and get: remove insert, erase, contains and cas");

  constexpr bool process_hooks = (!names_start_process<A> || Has::start_process) && (!names_stop_process<A> || Has::stop_process);
  static_assert(process_hooks, "start_process and stop_process must be public and look like: static void start_process()");
  constexpr bool thread_hooks = (!names_start_thread<A> || Has::start_thread) && (!names_stop_thread<A> || Has::stop_thread);
  static_assert(thread_hooks, "start_thread and stop_thread must be public and look like: static void start_thread(int thread)");
  constexpr bool maintain = !names_maintain<A> || Has::maintain;
  static_assert(maintain, "maintain must be public and look like: bool maintain(), true if it found work");
  constexpr bool validate = !names_validate<A> || Has::validate;
  static_assert(validate, "validate must be public and look like: std::string validate(), or bool, or void");
  constexpr bool limits = !names_limits<A> || Has::limits;
  static_assert(limits, "limits must be public and look like: static constexpr hindsight::Limits limits{...}");
  // clang-format on
  return true;
}

}  // namespace hindsight::detail
