// Builds a hindsight_structure from a set's or a map's adapter. Not public: use
// <hindsight/adapter.hpp>.
//
// Nothing here catches exceptions. One that escapes reaches the worker's terminate handler with the
// thrower's stack intact, and becomes a finding.
#pragma once

#include <hindsight/plugin.h>

#include <hindsight/detail/signatures.hpp>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

namespace hindsight::detail {

template <class A, Model M>
class Binding {
 public:
  static constexpr hindsight_structure describe(const char* name,
                                                const char* description = nullptr) {
    hindsight_structure structure = Lifecycle<A>::describe(name, description);
    structure.model = Has::set ? "set" : (Has::map ? "map" : "versioned-map");
    structure.apply = apply;
    declare<HINDSIGHT_INSERT, HINDSIGHT_ERASE, HINDSIGHT_CONTAINS, HINDSIGHT_PUT, HINDSIGHT_GET,
            HINDSIGHT_CAS>(structure);
    add_promises(structure);
    structure.member_names_ = member_names<A>();
    return structure;
  }

 private:
  using Has = Offers<A, M>;
  static_assert(check_adapter<A, M>());

  static A& self(void* instance) { return *static_cast<A*>(instance); }

  /// Returns bool, void or NotOffered.
  template <int Code>
  static auto invoke(A& adapter, hindsight_call& out) {
    const hindsight_call call = out;
    if constexpr (Code == HINDSIGHT_INSERT && Has::set && Has::set_insert) {
      return adapter.insert(call.key);
    } else if constexpr (Code == HINDSIGHT_INSERT && Has::map && Has::map_insert) {
      return adapter.insert(call.key, call.value);
    } else if constexpr (Code == HINDSIGHT_ERASE && !Has::versioned && Has::erase) {
      return adapter.erase(call.key);
    } else if constexpr (Code == HINDSIGHT_CONTAINS && !Has::versioned && Has::contains) {
      return adapter.contains(call.key);
    } else if constexpr (Code == HINDSIGHT_PUT && Has::map && Has::map_put) {
      return adapter.put(call.key, call.value);
    } else if constexpr (Code == HINDSIGHT_PUT && Has::versioned && Has::versioned_put) {
      return adapter.put(call.key, call.value, call.version);
    } else if constexpr (Code == HINDSIGHT_CAS && Has::map && Has::cas) {
      return adapter.cas(call.key, call.expect, call.value);
    } else if constexpr (Code == HINDSIGHT_GET &&
                         (Has::map ? Has::map_get : Has::versioned && Has::versioned_get)) {
      const auto found = adapter.get(call.key);
      if (found) unpack(*found, out);
      return found.has_value();
    } else {
      return NotOffered{};
    }
  }

  template <class Found>
  static void unpack(const Found& found, hindsight_call& out) {
    if constexpr (Has::map) {
      out.value = static_cast<Value>(found);
    } else if constexpr (is_valid<VersionedFields, Found>) {
      out.value = static_cast<Value>(found.value);
      out.version = static_cast<Version>(found.version);
    } else {
      out.value = static_cast<Value>(found.first);
      out.version = static_cast<Version>(found.second);
    }
  }

  template <int Code>
  using Result = decltype(invoke<Code>(std::declval<A&>(), std::declval<hindsight_call&>()));

  template <int... Codes>
  static constexpr void declare(hindsight_structure& structure) {
    structure.operations = ((std::is_same_v<Result<Codes>, NotOffered> ? 0 : Codes) | ...);
    structure.without_result = ((std::is_void_v<Result<Codes>> ? Codes : 0) | ...);
  }

  template <int Code>
  static int answer(void* instance, hindsight_call* call) {
    if constexpr (std::is_same_v<Result<Code>, bool>) {
      return invoke<Code>(self(instance), *call) ? 1 : 0;
    } else {
      invoke<Code>(self(instance), *call);
      return 0;
    }
  }

  static int apply(void* instance, std::uint64_t operation, hindsight_call* call) {
    switch (operation) {
      case HINDSIGHT_INSERT: return answer<HINDSIGHT_INSERT>(instance, call);
      case HINDSIGHT_ERASE: return answer<HINDSIGHT_ERASE>(instance, call);
      case HINDSIGHT_CONTAINS: return answer<HINDSIGHT_CONTAINS>(instance, call);
      case HINDSIGHT_PUT: return answer<HINDSIGHT_PUT>(instance, call);
      case HINDSIGHT_GET: return answer<HINDSIGHT_GET>(instance, call);
      case HINDSIGHT_CAS: return answer<HINDSIGHT_CAS>(instance, call);
      default: return apply_promised(self(instance), operation, *call);
    }
  }

  static void write_batch(A& adapter, const hindsight_call& call) {
    std::vector<Write> writes(call.count);
    for (std::size_t i = 0; i < call.count; ++i) {
      writes[i].key = call.writes[i].key;
      if (call.writes[i].erases == 0) writes[i].value = call.writes[i].value;
    }
    adapter.write_batch(std::as_const(writes));
  }

  static void multi_get(A& adapter, const hindsight_call& call) {
    const std::vector<Key> keys(call.keys, call.keys + call.count);
    for (const auto& found : adapter.multi_get(keys))
      found ? hindsight_found(&call, static_cast<Value>(*found)) : hindsight_missed(&call);
  }

  static int use_snapshot(A& adapter, std::uint64_t operation, hindsight_call& call) {
    using Snapshot = typename Has::Snapshot;
    auto* const snapshot = static_cast<Snapshot*>(call.snapshot);
    if (operation == HINDSIGHT_SNAPSHOT) call.snapshot = new Snapshot(adapter.snapshot());
    if (operation == HINDSIGHT_SNAPSHOT_GET)
      return put_in(call.value, snapshot->get(Key{call.key}));
    if (operation == HINDSIGHT_RELEASE_SNAPSHOT) delete snapshot;
    if constexpr (Has::snapshot_scan) {
      if (operation == HINDSIGHT_SNAPSHOT_SCAN)
        show_each(snapshot->scan(Key{call.key}, Key{call.to}), call);
    }
    return 0;
  }

  template <class Listing>
  static void show_each(Listing&& listing, const hindsight_call& call) {
    for (const auto& item : listing) {
      if constexpr (Has::set) {
        hindsight_show(&call, static_cast<Key>(item), 0);
      } else {
        hindsight_show(&call, static_cast<Key>(item.first), static_cast<Value>(item.second));
      }
    }
  }

  // NOLINTNEXTLINE(readability-function-cognitive-complexity): one flat case for each operation
  static int apply_promised([[maybe_unused]] A& adapter, [[maybe_unused]] std::uint64_t operation,
                            hindsight_call& out) {
    [[maybe_unused]] const hindsight_call& call = out;
    // clang-format off
    if constexpr (Has::exchange) if (operation == HINDSIGHT_EXCHANGE) return put_in(out.value, adapter.exchange(call.key, call.value));
    if constexpr (Has::take) if (operation == HINDSIGHT_TAKE) return put_in(out.value, adapter.take(call.key));
    if constexpr (Has::get_or_insert) if (operation == HINDSIGHT_GET_OR_INSERT) out.value = static_cast<Value>(adapter.get_or_insert(call.key, call.value));
    if constexpr (Has::erase_if) if (operation == HINDSIGHT_ERASE_IF) return adapter.erase_if(call.key, call.expect) ? 1 : 0;
    if constexpr (Has::lower_bound) if (operation == HINDSIGHT_LOWER_BOUND) return put_in(out.key, adapter.lower_bound(call.key));
    if constexpr (Has::take_min) if (operation == HINDSIGHT_TAKE_MIN) return put_in(out.key, adapter.take_min());
    if constexpr (Has::scan) if (operation == HINDSIGHT_SCAN) show_each(adapter.scan(call.key, call.to), call);
    if constexpr (Has::entries) if (operation == HINDSIGHT_ENTRIES) show_each(adapter.entries(), call);
    if constexpr (Has::size) if (operation == HINDSIGHT_SIZE) out.value = static_cast<Value>(adapter.size());
    if constexpr (Has::clear) if (operation == HINDSIGHT_CLEAR) adapter.clear();
    if constexpr (Has::write_batch) if (operation == HINDSIGHT_WRITE_BATCH) write_batch(adapter, call);
    if constexpr (Has::multi_get) if (operation == HINDSIGHT_MULTI_GET) multi_get(adapter, call);
    if constexpr (Has::reopen) if (operation == HINDSIGHT_REOPEN) adapter.reopen();
    if constexpr (Has::snapshot) return use_snapshot(adapter, operation, out);
    // clang-format on
    return 0;
  }

  static constexpr void add_promises(hindsight_structure& structure) {
    const auto add = [&](int& field, Promise promise, std::uint64_t code) {
      field = static_cast<int>(promise);
      if (promise != Promise::none) structure.operations |= code;
    };
    constexpr Promises made = Has::promised;
    hindsight_promises& fields = structure.promises;
    add(fields.erase, made.erase, HINDSIGHT_ERASE);
    add(fields.exchange, made.exchange, HINDSIGHT_EXCHANGE);
    add(fields.take, made.take, HINDSIGHT_TAKE);
    add(fields.get_or_insert, made.get_or_insert, HINDSIGHT_GET_OR_INSERT);
    add(fields.erase_if, made.erase_if, HINDSIGHT_ERASE_IF);
    add(fields.lower_bound, made.lower_bound, HINDSIGHT_LOWER_BOUND);
    add(fields.take_min, made.take_min, HINDSIGHT_TAKE_MIN);
    add(fields.scan, made.scan, HINDSIGHT_SCAN);
    add(fields.entries, made.entries, HINDSIGHT_ENTRIES);
    add(fields.size, made.size, HINDSIGHT_SIZE);
    add(fields.clear, made.clear, HINDSIGHT_CLEAR);
    add(fields.get, made.get, HINDSIGHT_GET);
    add(fields.write_batch, made.write_batch, HINDSIGHT_WRITE_BATCH);
    add(fields.multi_get, made.multi_get, HINDSIGHT_MULTI_GET);
    add(fields.snapshot, made.snapshot,
        HINDSIGHT_SNAPSHOT | HINDSIGHT_SNAPSHOT_GET | HINDSIGHT_RELEASE_SNAPSHOT |
            (Has::snapshot_scan ? HINDSIGHT_SNAPSHOT_SCAN : 0));
    add(fields.reopen, made.reopen, HINDSIGHT_REOPEN);
  }
};

}  // namespace hindsight::detail

#define HINDSIGHT_BIND_(model, Adapter, ...)                                               \
  HINDSIGHT_DEFINE_(                                                                       \
      __COUNTER__,                                                                         \
      (::hindsight::detail::Binding<Adapter, ::hindsight::detail::Model::model>::describe( \
          __VA_ARGS__)))
