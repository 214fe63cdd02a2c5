// Finds what a set's or a map's adapter offers, and says what it got wrong. Not public: use
// <hindsight/adapter.hpp>.
#pragma once

#include <hindsight/detail/lifecycle.hpp>
#include <type_traits>

namespace hindsight::detail {

enum class Model { set, map, versioned_map };

/// The members that an adapter has with the right signature.
template <class A, Model M>
struct Offers {
  static constexpr bool set = M == Model::set;
  static constexpr bool map = M == Model::map;
  static constexpr bool versioned = M == Model::versioned_map;
  static constexpr Promises promised = promises_of<A>();

  template <class R>
  static constexpr bool is_listing = set ? is_list_of_keys<R> : is_list_of_pairs<R>;

  // clang-format off
  static constexpr bool set_insert = is_bool_or_void<TypeOf<SetInsert, A>>;
  static constexpr bool map_insert = is_bool_or_void<TypeOf<MapInsert, A>>;
  static constexpr bool erase = is_bool_or_void<TypeOf<Erase, A>>;
  static constexpr bool contains = is_bool<TypeOf<Contains, A>>;
  static constexpr bool map_put = is_bool_or_void<TypeOf<MapPut, A>>;
  static constexpr bool map_get = is_optional_integer<TypeOf<Get, A>>;
  static constexpr bool cas = is_bool<TypeOf<Cas, A>>;
  static constexpr bool versioned_put = std::is_void_v<TypeOf<VersionedPut, A>>;
  static constexpr bool versioned_get = is_optional_versioned<TypeOf<Get, A>>;

  static constexpr bool exchange = is_optional_integer<IfPromised<promised.exchange, Exchange, A>>;
  static constexpr bool take = is_optional_integer<IfPromised<promised.take, Take, A>>;
  static constexpr bool get_or_insert = is_wide_integer<std::decay_t<IfPromised<promised.get_or_insert, GetOrInsert, A>>>();
  static constexpr bool erase_if = is_bool<IfPromised<promised.erase_if, EraseIf, A>>;
  static constexpr bool lower_bound = is_optional_integer<IfPromised<promised.lower_bound, LowerBound, A>>;
  static constexpr bool take_min = is_optional_integer<IfPromised<promised.take_min, TakeMin, A>>;
  static constexpr bool scan = is_listing<IfPromised<promised.scan, Scan, A>>;
  static constexpr bool entries = is_listing<IfPromised<promised.entries, Entries, A>>;
  static constexpr bool size = is_wide_integer<std::decay_t<IfPromised<promised.size, Size, A>>>();
  static constexpr bool clear = std::is_void_v<IfPromised<promised.clear, Clear, A>>;
  static constexpr bool write_batch = std::is_void_v<IfPromised<promised.write_batch, WriteBatch, A>>;
  static constexpr bool multi_get = is_optional_integer<TypeOf<ItemOf, IfPromised<promised.multi_get, MultiGet, A>>>;
  using Snapshot = std::decay_t<IfPromised<promised.snapshot, TakeSnapshot, A>>;
  static constexpr bool snapshot = is_optional_integer<TypeOf<Get, Snapshot>>;
  static constexpr bool snapshot_scan = snapshot && is_list_of_pairs<TypeOf<Scan, Snapshot>>;
  static constexpr bool reopen = std::is_void_v<IfPromised<promised.reopen, Reopen, A>>;
  // clang-format on
};

/// As `check_adapter`, for the promises of a store or a cache.
template <class A, Model M>
constexpr bool check_store_promises() {
  using Has = Offers<A, M>;
  constexpr Promises made = Has::promised;
  // clang-format off
  constexpr bool fits_map = Has::map || none_is_made(made.get, made.write_batch, made.multi_get, made.snapshot);
  static_assert(fits_map, "get, write_batch, multi_get and snapshot are promises about a map: register one with HINDSIGHT_MAP");
  constexpr bool best_effort = none_is(Promise::best_effort, made.erase, made.exchange, made.take, made.get_or_insert, made.erase_if, made.lower_bound, made.take_min, made.size, made.clear, made.write_batch, made.multi_get, made.snapshot);
  static_assert(best_effort, "of a set or a map, only get, scan and entries may be promised best_effort");
  constexpr bool get = made.get != Promise::weak && made.get != Promise::alone && (!Has::map || none_is_made(made.get) || names_get<A>());
  static_assert(get, "get may be promised atomic or best_effort, and must then look like: std::optional<Value> get(Key)");
  constexpr bool write_batch = none_is_made(made.write_batch) || Has::write_batch;
  static_assert(write_batch, "write_batch is promised, so it must be public and look like: void write_batch(const std::vector<Write>&)");
  constexpr bool multi_get = none_is_made(made.multi_get) || Has::multi_get;
  static_assert(multi_get, "multi_get is promised, so it must be public and look like: std::vector<std::optional<Value>> multi_get(const std::vector<Key>&)");
  constexpr bool snapshot = none_is_made(made.snapshot) || Has::snapshot;
  static_assert(snapshot, "snapshot is promised, so it must be public and return an object that has: std::optional<Value> get(Key)");
  constexpr bool snapshot_scan = !Has::snapshot || !names_scan<typename Has::Snapshot>() || Has::snapshot_scan;
  static_assert(snapshot_scan, "a snapshot's scan must be public and look like: std::vector<std::pair<Key, Value>> scan(Key from, Key to)");
  constexpr bool exact = made.snapshot != Promise::weak;
  static_assert(exact, "snapshot may be promised atomic or alone, but not weak");
  constexpr bool reopen = none_is_made(made.reopen) || (made.reopen == Promise::alone && Has::reopen);
  static_assert(reopen, "reopen can only be promised alone, and must be public and look like: void reopen()");
  // clang-format on
  return true;
}

/// As `check_adapter`, for what it promises.
template <class A, Model M>
constexpr bool check_promises() {
  using Has = Offers<A, M>;
  constexpr Promises made = Has::promised;
  // clang-format off
  constexpr bool no_values = none_is_made(made.exchange, made.take, made.get_or_insert, made.erase_if);
  constexpr bool fits_set = !Has::set || no_values;
  static_assert(fits_set, "a set has no exchange, take, get_or_insert or erase_if: register a map with HINDSIGHT_MAP");
  constexpr bool fits_versioned = !Has::versioned || (no_values && none_is_made(made.erase, made.lower_bound, made.take_min, made.scan, made.entries, made.size, made.clear, made.reopen));
  static_assert(fits_versioned, "a versioned map has only put and get, and makes no promises");
  constexpr bool fits_keys = none_is_made(made.order, made.empty, made.full, made.push_many, made.pop_many);
  static_assert(fits_keys, "order, empty, full, push_many and pop_many are promises about a queue");
  constexpr bool weak = none_is(Promise::weak, made.erase, made.exchange, made.take, made.get_or_insert, made.erase_if);
  static_assert(weak, "erase, exchange, take, get_or_insert and erase_if may be promised atomic or alone, but not weak");

  constexpr bool erase = none_is_made(made.erase) || names_erase<A>();
  static_assert(erase, "erase is promised, so it must be public and look like: bool erase(Key), or void");
  constexpr bool exchange = !Has::map || none_is_made(made.exchange) || Has::exchange;
  static_assert(exchange, "exchange is promised, so it must be public and look like: std::optional<Value> exchange(Key, Value)");
  constexpr bool take = !Has::map || none_is_made(made.take) || Has::take;
  static_assert(take, "take is promised, so it must be public and look like: std::optional<Value> take(Key)");
  constexpr bool get_or_insert = !Has::map || none_is_made(made.get_or_insert) || Has::get_or_insert;
  static_assert(get_or_insert, "get_or_insert is promised, so it must be public and look like: Value get_or_insert(Key, Value)");
  constexpr bool erase_if = !Has::map || none_is_made(made.erase_if) || Has::erase_if;
  static_assert(erase_if, "erase_if is promised, so it must be public and look like: bool erase_if(Key, Value expect)");
  constexpr bool lower_bound = none_is_made(made.lower_bound) || Has::lower_bound;
  static_assert(lower_bound, "lower_bound is promised, so it must be public and look like: std::optional<Key> lower_bound(Key)");
  constexpr bool take_min = none_is_made(made.take_min) || Has::take_min;
  static_assert(take_min, "take_min is promised, so it must be public and look like: std::optional<Key> take_min()");
  constexpr bool set_scan = !Has::set || none_is_made(made.scan) || Has::scan;
  static_assert(set_scan, "scan is promised, so it must be public and look like: std::vector<Key> scan(Key from, Key to)");
  constexpr bool map_scan = !Has::map || none_is_made(made.scan) || Has::scan;
  static_assert(map_scan, "scan is promised, so it must be public and look like: std::vector<std::pair<Key, Value>> scan(Key from, Key to)");
  constexpr bool set_entries = !Has::set || none_is_made(made.entries) || Has::entries;
  static_assert(set_entries, "entries is promised, so it must be public and look like: std::vector<Key> entries()");
  constexpr bool map_entries = !Has::map || none_is_made(made.entries) || Has::entries;
  static_assert(map_entries, "entries is promised, so it must be public and look like: std::vector<std::pair<Key, Value>> entries()");
  constexpr bool size = none_is_made(made.size) || Has::size;
  static_assert(size, "size is promised, so it must be public and look like: std::size_t size()");
  constexpr bool clear = none_is_made(made.clear) || Has::clear;
  static_assert(clear, "clear is promised, so it must be public and look like: void clear()");
  // clang-format on
  return check_store_promises<A, M>();
}

/// Always true, unless it stops the build with one plain message for each mistake.
template <class A, Model M>
constexpr bool check_adapter() {
  using Has = Offers<A, M>;
  // Each condition is named, so that the compiler does not spell it out.
  // clang-format off
  constexpr bool set_insert = !Has::set || !names_insert<A>() || Has::set_insert;
  static_assert(set_insert, "a set's insert must be public and look like: bool insert(Key), or void");
  constexpr bool map_insert = !Has::map || !names_insert<A>() || Has::map_insert;
  static_assert(map_insert, "a map's insert must be public and look like: bool insert(Key, Value), or void");
  constexpr bool erase = Has::versioned || !names_erase<A>() || Has::erase;
  static_assert(erase, "erase must be public and look like: bool erase(Key), or void");
  constexpr bool contains = Has::versioned || !names_contains<A>() || Has::contains;
  static_assert(contains, "contains must be public and look like: bool contains(Key)");
  constexpr bool map_put = !Has::map || !names_put<A>() || Has::map_put;
  static_assert(map_put, "a map's put must be public and look like: bool put(Key, Value), or void");
  constexpr bool map_get = !Has::map || !names_get<A>() || Has::map_get;
  static_assert(map_get, "a map's get must be public and look like: std::optional<Value> get(Key)");
  constexpr bool cas = !Has::map || !names_cas<A>() || Has::cas;
  static_assert(cas, "cas must be public and look like: bool cas(Key, Value expect, Value)");
  constexpr bool versioned_put = !Has::versioned || !names_put<A>() || Has::versioned_put;
  static_assert(versioned_put, "a versioned map's put must be public and look like: void put(Key, Value, Version)");
  constexpr bool versioned_get = !Has::versioned || !names_get<A>() || Has::versioned_get;
  static_assert(versioned_get, "a versioned map's get must be public and look like: std::optional<Versioned> get(Key)");
  constexpr bool only_a_set = !Has::set || !(Has::map_put || Has::map_get || Has::cas);
  static_assert(only_a_set, "a set has no put, get or cas: register a map with HINDSIGHT_MAP");
  constexpr bool only_versioned = !Has::versioned || !(Has::map_insert || Has::erase || Has::contains || Has::cas);
  static_assert(only_versioned, "a versioned map has only put and get: remove insert, erase, contains and cas");

  // clang-format on
  return check_promises<A, M>();
}

}  // namespace hindsight::detail
