// Finds which members an adapter has, and what calling each gives, in C++17. Not public: use
// <hindsight/adapter.hpp>.
#pragma once

#include <hindsight/detail/member_names.h>

#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace hindsight::detail {

struct NotOffered {};

template <class Void, template <class> class Expression, class A>
struct TypeOrNot {
  using Type = NotOffered;
};
template <template <class> class Expression, class A>
struct TypeOrNot<std::void_t<Expression<A>>, Expression, A> {
  using Type = Expression<A>;
};

/// NotOffered if the expression is not valid for A.
template <template <class> class Expression, class A>
using TypeOf = typename TypeOrNot<void, Expression, A>::Type;
template <template <class> class Expression, class A>
inline constexpr bool is_valid = !std::is_same_v<TypeOf<Expression, A>, NotOffered>;

template <class>
using Unasked = NotOffered;

/// What the call gives. It is looked at only if it is promised, since a member that is not may be
/// anything.
template <Promise Made, template <class> class Call, class A>
using IfPromised = typename std::conditional_t<Made != Promise::none, TypeOrNot<void, Call, A>,
                                               TypeOrNot<void, Unasked, A>>::Type;

// A name is ambiguous in Both<A, Names> exactly when A has it too, whatever its access or
// signature. Looking for it that way instantiates nothing of A's.
template <class A, class Names>
struct Both : A, Names {};

// NOLINTBEGIN(bugprone-macro-parentheses,readability-identifier-naming)
#define HINDSIGHT_DETECT_(member)                                  \
  struct Has_##member {                                            \
    int member;                                                    \
  };                                                               \
  template <class A>                                               \
  using AddressOf_##member = decltype(&A::member);                 \
  template <class A>                                               \
  constexpr bool names_##member() {                                \
    if constexpr (std::is_class_v<A> && !std::is_final_v<A>) {     \
      return !is_valid<AddressOf_##member, Both<A, Has_##member>>; \
    } else {                                                       \
      return is_valid<AddressOf_##member, A>;                      \
    }                                                              \
  }
// clang-format off
HINDSIGHT_DETECT_(insert) HINDSIGHT_DETECT_(erase) HINDSIGHT_DETECT_(contains)
HINDSIGHT_DETECT_(put) HINDSIGHT_DETECT_(get) HINDSIGHT_DETECT_(cas)
HINDSIGHT_DETECT_(push) HINDSIGHT_DETECT_(pop) HINDSIGHT_DETECT_(steal)
HINDSIGHT_DETECT_(wait_push) HINDSIGHT_DETECT_(wait_pop)
HINDSIGHT_DETECT_(start_process) HINDSIGHT_DETECT_(stop_process)
HINDSIGHT_DETECT_(start_thread) HINDSIGHT_DETECT_(stop_thread)
HINDSIGHT_DETECT_(maintain) HINDSIGHT_DETECT_(validate) HINDSIGHT_DETECT_(limits)
HINDSIGHT_MEMBER_NAMES_(HINDSIGHT_DETECT_)
#undef HINDSIGHT_DETECT_

template <class A>
constexpr std::uint64_t member_names() {
  // clang-format on
  std::uint64_t bits = 0;
  unsigned place = 0;
#define HINDSIGHT_ADD_BIT_(member) bits |= std::uint64_t{names_##member<A>() ? 1U : 0U} << place++;
  HINDSIGHT_MEMBER_NAMES_(HINDSIGHT_ADD_BIT_)
#undef HINDSIGHT_ADD_BIT_
  return bits;
}
// NOLINTEND(bugprone-macro-parentheses,readability-identifier-naming)

// Only for expressions that are not evaluated.
template <class A>
A& the() noexcept;
const Key& datum() noexcept;

// clang-format off
template <class A> using SetInsert = decltype(the<A>().insert(datum()));
template <class A> using MapInsert = decltype(the<A>().insert(datum(), datum()));
template <class A> using Erase = decltype(the<A>().erase(datum()));
template <class A> using Contains = decltype(the<A>().contains(datum()));
template <class A> using MapPut = decltype(the<A>().put(datum(), datum()));
template <class A> using VersionedPut = decltype(the<A>().put(datum(), datum(), datum()));
template <class A> using Get = decltype(the<A>().get(datum()));
template <class A> using Cas = decltype(the<A>().cas(datum(), datum(), datum()));
template <class A> using Exchange = decltype(the<A>().exchange(datum(), datum()));
template <class A> using Take = decltype(the<A>().take(datum()));
template <class A> using GetOrInsert = decltype(the<A>().get_or_insert(datum(), datum()));
template <class A> using EraseIf = decltype(the<A>().erase_if(datum(), datum()));
template <class A> using LowerBound = decltype(the<A>().lower_bound(datum()));
template <class A> using TakeMin = decltype(the<A>().take_min());
template <class A> using Scan = decltype(the<A>().scan(datum(), datum()));
template <class A> using Entries = decltype(the<A>().entries());
template <class A> using Size = decltype(the<A>().size());
template <class A> using Clear = decltype(the<A>().clear());
template <class A> using WriteBatch = decltype(the<A>().write_batch(the<const std::vector<Write>>()));
template <class A> using MultiGet = decltype(the<A>().multi_get(the<const std::vector<Key>>()));
template <class A> using TakeSnapshot = decltype(the<A>().snapshot());
template <class A> using Reopen = decltype(the<A>().reopen());
template <class A> using PushMany = decltype(the<A>().push_many(the<const std::vector<Value>>()));
template <class A> using PopMany = decltype(the<A>().pop_many(the<const std::size_t>()));
template <class A> using PushCall = decltype(the<A>().push(datum()));
template <class A> using PopCall = decltype(the<A>().pop());
template <class A> using WaitPush = decltype(the<A>().wait_push(datum()));
template <class A> using WaitPop = decltype(the<A>().wait_pop());
template <class A> using Steal = decltype(the<A>().steal());

template <class A> using NewFromConfig = decltype(new A(the<Config>()));
template <class A> using NewFromNothing = decltype(new A());
template <class A> using StartProcess = decltype(A::start_process());
template <class A> using StopProcess = decltype(A::stop_process());
template <class A> using StartNumberedThread = decltype(A::start_thread(the<int>()));
template <class A> using StartAnyThread = decltype(A::start_thread());
template <class A> using StopNumberedThread = decltype(A::stop_thread(the<int>()));
template <class A> using StopAnyThread = decltype(A::stop_thread());
template <class A> using EnterNumbered = decltype(the<A>().start_thread(the<int>()));
template <class A> using EnterAny = decltype(the<A>().start_thread());
template <class A> using LeaveNumbered = decltype(the<A>().stop_thread(the<int>()));
template <class A> using LeaveAny = decltype(the<A>().stop_thread());
template <class A> using Maintain = decltype(the<A>().maintain());
template <class A> using Validate = decltype(the<A>().validate());
template <class A> using LimitsType = decltype((A::limits));
template <class A> using ConstantLimits = std::integral_constant<int, (&A::limits)->max_keys>;
template <class A> using PromisesType = decltype(A::promises);
template <class A> using ConstantPromises = std::integral_constant<Promise, (&A::promises)->erase>;

template <class R> using VersionedFields = decltype(the<R>().value + the<R>().version);
template <class R> using PairFields = decltype(the<R>().first + the<R>().second);
template <class R> using ItemOf = std::decay_t<decltype(*std::begin(the<R>()))>;
// clang-format on

// Exactly bool: an int might be a status, where 0 means success.
template <class R>
inline constexpr bool is_bool = std::is_same_v<std::decay_t<R>, bool>;
template <class R>
inline constexpr bool is_bool_or_void = is_bool<R> || std::is_void_v<R>;

/// Whether it has room for any key or value.
template <class R>
constexpr bool is_wide_integer() {
  if constexpr (std::is_integral_v<R>) {
    return sizeof(R) >= 4;
  } else {
    return false;
  }
}

template <class R>
struct HeldBy {
  using Type = NotOffered;
};
template <class Held>
struct HeldBy<std::optional<Held>> {
  using Type = Held;
};

template <class R>
inline constexpr bool is_optional_integer = is_wide_integer<typename HeldBy<R>::Type>();
template <class R>
inline constexpr bool is_optional_versioned = is_valid<VersionedFields, typename HeldBy<R>::Type> ||
                                              is_valid<PairFields, typename HeldBy<R>::Type>;
template <class R>
inline constexpr bool is_validation =
    is_bool_or_void<R> || std::is_convertible_v<R, std::optional<std::string>>;
template <class R>
inline constexpr bool is_list_of_keys = is_wide_integer<TypeOf<ItemOf, R>>();
template <class R>
inline constexpr bool is_list_of_pairs = is_wide_integer<TypeOf<PairFields, TypeOf<ItemOf, R>>>();

}  // namespace hindsight::detail
