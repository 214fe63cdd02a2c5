// The operations that a structure under test can have, as a map or a queue has them. Other models
// share them, with some properties changed.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "checkers/history/signature.hpp"

namespace hindsight {

/// The generator draws operations in this order, so it is part of the meaning of a seed.
enum class OpKind : std::uint8_t {
  insert,
  erase,
  contains,
  put,
  get,
  cas,
  exchange,
  take,
  get_or_insert,
  erase_if,
  lower_bound,
  take_min,
  scan,
  entries,
  size,
  clear,
  push,
  pop,
  wait_push,
  wait_pop,
  steal,
};

inline constexpr std::array structure_operations{
    Signature{.kind = OpKind::insert,
              .name = "insert",
              .synonyms = "add putifabsent",
              .abi_code = 1,
              .effect = Effect::adds,
              .value = ArgumentKind::datum,
              .result = ResultType::optional_boolean,
              .is_conditional = true},
    Signature{.kind = OpKind::erase,
              .name = "erase",
              .synonyms = "remove delete del",
              .abi_code = 2,
              .effect = Effect::removes,
              .result = ResultType::optional_boolean,
              .is_conditional = true},
    Signature{.kind = OpKind::contains,
              .name = "contains",
              .synonyms = "has member exists containskey",
              .abi_code = 4,
              .result = ResultType::boolean},
    Signature{.kind = OpKind::put,
              .name = "put",
              .synonyms = "put write upsert set insertorassign",
              .abi_code = 8,
              .effect = Effect::adds,
              .value = ArgumentKind::datum_or_null,
              .result = ResultType::optional_boolean},
    Signature{.kind = OpKind::get,
              .name = "get",
              .synonyms = "get read find lookup search",
              .abi_code = 16,
              .result = ResultType::value},
    Signature{.kind = OpKind::cas,
              .name = "cas",
              .synonyms = "compareandset compareandswap",
              .abi_code = 32,
              .effect = Effect::updates,
              .expect = ArgumentKind::datum_or_null,
              .value = ArgumentKind::datum_or_null,
              .result = ResultType::boolean,
              .is_conditional = true},
    Signature{.kind = OpKind::exchange,
              .name = "exchange",
              .synonyms = "swap getandset getandput",
              .abi_code = 1U << 6U,
              .effect = Effect::adds,
              .value = ArgumentKind::datum,
              .result = ResultType::value,
              .needs_promise = true},
    Signature{.kind = OpKind::take,
              .name = "take",
              .synonyms = "extract getandremove",
              .abi_code = 1U << 7U,
              .effect = Effect::removes,
              .result = ResultType::value,
              .is_conditional = true,
              .needs_promise = true},
    Signature{.kind = OpKind::get_or_insert,
              .name = "get_or_insert",
              .synonyms = "getorinsert getoradd getoremplace",
              .abi_code = 1U << 8U,
              .effect = Effect::adds,
              .value = ArgumentKind::datum,
              .result = ResultType::value,
              .is_conditional = true,
              .needs_promise = true},
    Signature{.kind = OpKind::erase_if,
              .name = "erase_if",
              .synonyms = "eraseif removeif",
              .abi_code = 1U << 9U,
              .effect = Effect::removes,
              .expect = ArgumentKind::datum,
              .result = ResultType::boolean,
              .is_conditional = true,
              .needs_promise = true},
    Signature{.kind = OpKind::lower_bound,
              .name = "lower_bound",
              .synonyms = "lowerbound ceiling",
              .abi_code = 1U << 10U,
              .result = ResultType::least_key,
              .extent = Extent::upwards,
              .needs_promise = true},
    Signature{.kind = OpKind::take_min,
              .name = "take_min",
              .synonyms = "takemin popmin extractmin pollfirst",
              .abi_code = 1U << 11U,
              .effect = Effect::removes,
              .result = ResultType::least_key,
              .is_conditional = true,
              .extent = Extent::all,
              .needs_promise = true},
    Signature{.kind = OpKind::scan,
              .name = "scan",
              .synonyms = "range rangescan rangequery",
              .abi_code = 1U << 12U,
              .result = ResultType::entries,
              .extent = Extent::range,
              .needs_promise = true},
    Signature{.kind = OpKind::entries,
              .name = "entries",
              .synonyms = "readall finalread",
              .abi_code = 1U << 13U,
              .result = ResultType::entries,
              .extent = Extent::all,
              .needs_promise = true},
    Signature{.kind = OpKind::size,
              .name = "size",
              .abi_code = 1U << 14U,
              .result = ResultType::count,
              .extent = Extent::all,
              .needs_promise = true},
    Signature{.kind = OpKind::clear,
              .name = "clear",
              .abi_code = 1U << 15U,
              .effect = Effect::removes,
              .extent = Extent::all,
              .needs_promise = true},
    Signature{.kind = OpKind::push,
              .name = "push",
              .synonyms = "enqueue enq offer trypush tryenqueue pushback add insert put",
              .abi_code = 1U << 16U,
              .effect = Effect::adds,
              .value = ArgumentKind::datum,
              .result = ResultType::optional_boolean,
              .is_conditional = true,
              .extent = Extent::none},
    Signature{.kind = OpKind::pop,
              .name = "pop",
              .synonyms = "dequeue deq poll trypop trydequeue popfront remove take",
              .abi_code = 1U << 17U,
              .effect = Effect::removes,
              .result = ResultType::value,
              .is_conditional = true,
              .extent = Extent::none},
    Signature{.kind = OpKind::wait_push,
              .name = "wait_push",
              .synonyms = "waitpush waitenqueue",
              .abi_code = 1U << 18U,
              .effect = Effect::adds,
              .value = ArgumentKind::datum,
              .extent = Extent::none,
              .waits = true},
    Signature{.kind = OpKind::wait_pop,
              .name = "wait_pop",
              .synonyms = "waitpop waitdequeue waitandpop",
              .abi_code = 1U << 19U,
              .effect = Effect::removes,
              .result = ResultType::value,
              .extent = Extent::none,
              .waits = true},
    Signature{.kind = OpKind::steal,
              .name = "steal",
              .synonyms = "trysteal",
              .abi_code = 1U << 20U,
              .effect = Effect::removes,
              .result = ResultType::value,
              .is_conditional = true,
              .extent = Extent::none,
              .caller = Caller::thief},
};

/// For a model's operations that are none of the above, numbered from 0.
constexpr OpKind own_kind(std::size_t number) {
  return static_cast<OpKind>(structure_operations.size() + number);
}

inline constexpr std::size_t most_own_operations = 32;

/// Those above, and then how each of a user's own operations is called. Such a call has its
/// arguments as its key, expect and version, and leaves its result as its value.
inline constexpr auto callable_operations = [] {
  std::array<Signature, structure_operations.size() + most_own_operations> all;
  std::ranges::copy(structure_operations, all.begin());
  for (std::size_t number = 0; number < most_own_operations; ++number) {
    all.at(structure_operations.size() + number) = {.kind = own_kind(number),
                                                    .abi_code = std::uint64_t{1} << (32 + number),
                                                    .effect = Effect::updates,
                                                    .takes_version = true,
                                                    .result = ResultType::value,
                                                    .extent = Extent::none};
  }
  return all;
}();

/// Throws std::out_of_range for a kind that no structure has.
constexpr const Signature& structure_operation(OpKind kind) {
  return callable_operations.at(static_cast<std::size_t>(kind));
}

/// A copy of that, as `change` leaves it.
template <class Change>
constexpr Signature structure_operation(OpKind kind, const Change& change) {
  Signature signature = structure_operation(kind);
  change(signature);
  return signature;
}

/// Whether it is the operation that `unique_inserts` is about.
constexpr bool must_be_unique(OpKind kind) {
  return kind == OpKind::insert;
}

}  // namespace hindsight
