// Builds a hindsight_structure from an adapter and its sequential model. Not public: use
// <hindsight/adapter.hpp>.
#pragma once

#include <array>
#include <hindsight/detail/lifecycle.hpp>
#include <hindsight/detail/object_code.hpp>
#include <string_view>
#include <tuple>

namespace hindsight::detail {

/// `call(object, arguments...)` calls the method, and is valid only if that is. `Check` stops the
/// build, with a message that names the method, if it is called with a false_type.
template <class Call, class Check>
struct Method {
  std::string_view declaration;
  Call call;
  Check check;

  [[nodiscard]] constexpr std::string_view name() const {
    return declaration.substr(0, declaration.find_first_of(", "));
  }
  [[nodiscard]] constexpr std::size_t arity() const {
    std::size_t commas = 0;
    for (const char c : declaration) commas += c == ',' ? 1 : 0;
    return commas;
  }
};

template <class Call, class Check>
constexpr Method<Call, Check> method(const char* declaration, Call call, Check check) {
  return {declaration, call, check};
}

/// A description may come before the methods.
template <class First, class... Rest>
constexpr auto described_methods(First first, Rest... rest) {
  if constexpr (std::is_pointer_v<First>) {
    return std::make_pair(first, std::make_tuple(rest...));
  } else {
    return std::make_pair(static_cast<const char*>(nullptr), std::make_tuple(first, rest...));
  }
}

template <class Call, class Object, std::size_t... Arguments>
constexpr OwnResult result_of(std::index_sequence<Arguments...> /*arguments*/) {
  if constexpr (std::is_invocable_v<Call, Object&, decltype(static_cast<Value>(Arguments))...>) {
    using Result = std::decay_t<
        std::invoke_result_t<Call, Object&, decltype(static_cast<Value>(Arguments))...>>;
    if (std::is_void_v<Result>) return OwnResult::none;
    if (is_bool<Result>) return OwnResult::boolean;
    if (std::is_integral_v<Result> || std::is_integral_v<typename HeldBy<Result>::Type>)
      return OwnResult::integer;
    if (is_list_of_keys<Result>) return OwnResult::integers;
    if (is_list_of_pairs<Result>) return OwnResult::pairs;
  }
  return OwnResult::unusable;
}

template <class M>
using LessThan = decltype(the<const M>() < the<const M>());

/// `Declared::all` is what `described_methods` gave.
template <class A, class M, class Declared,
          class Indices =
              std::make_index_sequence<std::tuple_size_v<decltype(Declared::all.second)>>>
class ObjectBinding;

template <class A, class M, class Declared, std::size_t... Index>
class ObjectBinding<A, M, Declared, std::index_sequence<Index...>> {
 public:
  static constexpr hindsight_structure describe(const char* name) {
    hindsight_structure structure = Lifecycle<A>::describe(name, Declared::all.first);
    structure.model = "object";
    // clang-format off
    constexpr bool adapter = ((result<A, Index> != OwnResult::unusable) && ...);
    constexpr bool model = ((result<M, Index> == result<A, Index>) && ...);
    (method_at<Index>.check(std::bool_constant<result<A, Index> != OwnResult::unusable>{}, std::bool_constant<result<A, Index> == OwnResult::unusable || result<M, Index> == result<A, Index>>{}), ...);
    constexpr bool is_value = std::is_copy_constructible_v<M> && is_valid<LessThan, M>;
    static_assert(is_value, "the model must be copyable and ordered: give it auto operator<=>(const Model&) const = default");
    constexpr bool constructor = Options<M>::configured || Options<M>::plain;
    static_assert(constructor, "the model needs a default constructor, or one that takes const hindsight::Config&");
    constexpr bool few = sizeof...(Index) <= 32 && ((method_at<Index>.arity() <= 3) && ...);
    static_assert(few, "an object may have up to 32 operations, each with up to 3 arguments");
    constexpr bool promises = !makes_promises<A>;
    static_assert(promises, "an object makes no promises: its model says what each operation does");
    // clang-format on
    if constexpr (adapter && model && is_value && constructor && few) {
      structure.apply = apply<A>;
      structure.object_ = &code<>;
    }
    return structure;
  }

 private:
  template <std::size_t I>
  using MethodAt = std::tuple_element_t<I, decltype(Declared::all.second)>;
  template <std::size_t I>
  static constexpr MethodAt<I> method_at = std::get<I>(Declared::all.second);
  template <std::size_t I>
  using ArgumentsOf = std::make_index_sequence<method_at<I>.arity()>;
  template <class Object, std::size_t I>
  static constexpr OwnResult result =
      result_of<decltype(MethodAt<I>::call), Object>(ArgumentsOf<I>{});

  static constexpr std::uint64_t code_of(std::string_view name) {
    return std::uint64_t{1} << (32 + ((method_at<Index>.name() < name ? 1 : 0) + ...));
  }

  template <std::size_t I, class Object, std::size_t... Arguments>
  static int invoke(Object& object, hindsight_call& call,
                    std::index_sequence<Arguments...> /*arguments*/) {
    [[maybe_unused]] const Value given[] = {call.key, call.expect, call.version};
    const auto make_call = [&] { return method_at<I>.call(object, Value{given[Arguments]}...); };
    if constexpr (result<Object, I> == OwnResult::none) {
      make_call();
    } else if constexpr (result<Object, I> == OwnResult::boolean) {
      return make_call() ? 1 : 0;
    } else if constexpr (result<Object, I> == OwnResult::integers) {
      for (const auto item : make_call()) hindsight_show(&call, static_cast<Value>(item), 0);
    } else if constexpr (result<Object, I> == OwnResult::pairs) {
      for (const auto& item : make_call())
        hindsight_show(&call, static_cast<Value>(item.first), static_cast<Value>(item.second));
    } else if constexpr (std::is_integral_v<decltype(make_call())>) {
      call.value = static_cast<Value>(make_call());
    } else {
      return put_in(call.value, make_call());
    }
    return 1;
  }

  template <class Object>
  static int apply(void* instance, std::uint64_t operation, hindsight_call* call) {
    int answer = 0;
    ((operation == std::integral_constant<std::uint64_t, code_of(method_at<Index>.name())>::value
          ? answer = invoke<Index>(*static_cast<Object*>(instance), *call, ArgumentsOf<Index>{})
          : 0),
     ...);
    return answer;
  }

  static void* create_model(const hindsight_config* raw) {
    Config config(*raw);
    if constexpr (Options<M>::configured) {
      return new M(config);
    } else {
      return new M();
    }
  }
  static void* copy(const void* model) { return new M(*static_cast<const M*>(model)); }
  static void destroy(void* model) { delete static_cast<M*>(model); }
  static bool less(const void* a, const void* b) {
    return *static_cast<const M*>(a) < *static_cast<const M*>(b);
  }

  static constexpr std::array<OwnOperation, sizeof...(Index)> operations{
      OwnOperation{method_at<Index>.declaration.data(), result<A, Index>}...};
  // A template, so that a model that is at fault gets no errors but the plain ones.
  template <class = void>
  static constexpr hindsight_object_ code{
      operations.data(), operations.size(), create_model, copy, destroy, less, apply<M>};
};

}  // namespace hindsight::detail

// clang-format off
#define HINDSIGHT_OPERATION_(declaration, name, ...) \
  ::hindsight::detail::method( \
      declaration, \
      [](auto& object_, auto... given_) -> decltype(object_.name(given_...)) { return object_.name(given_...); }, \
      [](auto adapter_, auto model_) { \
        constexpr bool usable_ = decltype(adapter_)::value, alike_ = decltype(model_)::value; \
        static_assert(usable_, "the operation " #name " must be a public method of the adapter that takes its arguments, and returns void, bool, an integer, an optional one, or a vector of integers or of pairs"); \
        static_assert(alike_, "the operation " #name " must be a public method of the model too, with the same arguments and the same kind of result"); \
      })
// clang-format on

#define HINDSIGHT_OBJECT_(Adapter, Model, name, id, ...) \
  HINDSIGHT_OBJECT_AS_(Adapter, Model, name, id, __VA_ARGS__)
#define HINDSIGHT_OBJECT_AS_(Adapter, Model, name, id, ...)                          \
  namespace {                                                                        \
  struct HindsightDeclared##id {                                                     \
    static constexpr auto all = ::hindsight::detail::described_methods(__VA_ARGS__); \
  };                                                                                 \
  }                                                                                  \
  HINDSIGHT_DEFINE_(                                                                 \
      id,                                                                            \
      (::hindsight::detail::ObjectBinding<Adapter, Model, HindsightDeclared##id>::describe(name)))
