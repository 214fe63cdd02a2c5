// Builds a hindsight_structure from an adapter. Not public: use <hindsight/adapter.hpp>.
//
// Nothing here catches exceptions. One that escapes reaches the worker's terminate handler with the
// thrower's stack intact, and becomes a finding.
#pragma once

#include <hindsight/plugin.h>

#include <hindsight/detail/signatures.hpp>
#include <optional>
#include <string>
#include <type_traits>

namespace hindsight::detail {

template <class A, Model M>
class Binding {
 public:
  static constexpr hindsight_structure describe(const char* name,
                                                const char* description = nullptr) {
    hindsight_structure structure{};
    structure.name = name;
    structure.description = description;
    structure.model = Has::set ? "set" : (Has::map ? "map" : "versioned-map");
    structure.create = create;
    structure.destroy = [](void* instance) { delete &self(instance); };
    structure.apply = apply;
    declare<HINDSIGHT_INSERT, HINDSIGHT_ERASE, HINDSIGHT_CONTAINS, HINDSIGHT_PUT, HINDSIGHT_GET,
            HINDSIGHT_CAS>(structure);
    add_options(structure);
    add_promises(structure);
    structure.member_names_ = member_names<A>();
    return structure;
  }

 private:
  using Has = Offers<A, M>;
  static_assert(check_adapter<A, M>());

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

  template <class Found>
  static int put_in(std::int64_t& field, const std::optional<Found>& found) {
    if (found) field = static_cast<std::int64_t>(*found);
    return found ? 1 : 0;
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

  static constexpr void add_options(hindsight_structure& structure) {
    if constexpr (Has::start_process) structure.start_process = [] { A::start_process(); };
    if constexpr (Has::stop_process) structure.stop_process = [] { A::stop_process(); };
    if constexpr (Has::start_thread) structure.start_thread = start_thread;
    if constexpr (Has::stop_thread) structure.stop_thread = stop_thread;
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
    }
  }
};

}  // namespace hindsight::detail

// Two steps, so that __COUNTER__ is expanded before it is pasted.
#define HINDSIGHT_BIND_(model, Adapter, id, ...) HINDSIGHT_BIND_AS_(model, Adapter, id, __VA_ARGS__)
#define HINDSIGHT_BIND_AS_(model, Adapter, id, ...)                                       \
  static constexpr hindsight_structure hindsight_structure_##id =                         \
      ::hindsight::detail::Binding<Adapter, ::hindsight::detail::Model::model>::describe( \
          __VA_ARGS__);                                                                   \
  HINDSIGHT_REGISTER_AS_(hindsight_structure_##id, hindsight_link_##id)
