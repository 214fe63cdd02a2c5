// The papers treat search, insert and delete as one operation with a parameter. This is that
// parameter, and the adapters that turn Hindsight's calls into it.
#pragma once

#include <hindsight/adapter.hpp>
#include <optional>

namespace hindsight::structures {

enum class Op { search, insert, put, erase, cas };

struct Request {
  Op op = Op::search;
  Key key = 0;
  Value value = 0;  ///< A set's keys all have the value 0.
  Value expect = 0;

  /// The sequential specification: what the key holds afterwards, given what it held.
  [[nodiscard]] std::optional<Value> after(std::optional<Value> before) const {
    switch (op) {
      case Op::search: break;
      case Op::insert: return before.value_or(value);
      case Op::put: return value;
      case Op::erase: return std::nullopt;
      case Op::cas: return before == expect ? value : before;
    }
    return before;
  }
};

/// Every operation's result follows from what the key held when it took effect.
struct Outcome {
  std::optional<Value> before;
};

/// A set, from a structure with `Outcome apply(const Request&)`.
template <class Structure>
struct AsSet : Structure {
  using Structure::Structure;

  bool insert(Key key) { return !this->apply({Op::insert, key}).before; }
  bool erase(Key key) { return this->apply({Op::erase, key}).before.has_value(); }
  bool contains(Key key) { return this->apply({Op::search, key}).before.has_value(); }
};

/// The same as a map.
template <class Structure>
struct AsMap : AsSet<Structure> {
  using AsSet<Structure>::AsSet;

  bool insert(Key key, Value value) { return !this->apply({Op::insert, key, value}).before; }
  bool put(Key key, Value value) { return !this->apply({Op::put, key, value}).before; }
  std::optional<Value> get(Key key) { return this->apply({Op::search, key}).before; }
  bool cas(Key key, Value expect, Value value) {
    return this->apply({Op::cas, key, value, expect}).before == expect;
  }
};

}  // namespace hindsight::structures
