// scan and lower_bound, from an ordered template's one way to collect entries.
#pragma once

#include <cstddef>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

#include "common/keys.hpp"

namespace hindsight::structures {

using Entries = std::vector<std::pair<Key, Value>>;

/// The entries of a range that have been found so far, ascending, and the part still to search.
class Collection {
 public:
  explicit Collection(Keys range, std::size_t most = std::numeric_limits<std::size_t>::max())
      : rest_(range), most_(most) {}

  [[nodiscard]] bool is_done() const { return rest_.low > rest_.high || entries_.size() == most_; }
  [[nodiscard]] const Keys& rest() const { return rest_; }
  [[nodiscard]] bool wants_all() const { return most_ == std::numeric_limits<std::size_t>::max(); }
  Entries take() { return std::move(entries_); }

  /// Says that no key up to `last` is left to find.
  void pass(Key last) { rest_ = rest_ & Keys::above(last); }

  /// Keys must be offered in ascending order. Those that are not in the rest are ignored.
  void offer(Key key, Value value) {
    if (!is_done() && rest_.contains(key)) entries_.emplace_back(key, value);
    pass(key);
  }

 private:
  Keys rest_;
  std::size_t most_;
  Entries entries_;
};

template <class Adapter>
concept HasValues = requires(Adapter adapter) {
  adapter.get(Key{});
};

/// For an adapter with `void collect(Collection&)`.
template <class Adapter, Promise Made = Promise::weak>
struct WithScans : Adapter {
  using Adapter::Adapter;

  static constexpr Promises promises{.lower_bound = Made, .scan = Made};

  std::optional<Key> lower_bound(Key key) {
    Collection least(Keys::from(key), 1);
    this->collect(least);
    const Entries found = least.take();
    return found.empty() ? std::nullopt : std::optional(found.front().first);
  }

  auto scan(Key from, Key to) {
    Collection all(Keys::from(from) & Keys::below(to));
    this->collect(all);
    if constexpr (HasValues<Adapter>) {
      return all.take();
    } else {
      std::vector<Key> keys;
      for (const auto& [key, value] : all.take()) keys.push_back(key);
      return keys;
    }
  }
};

}  // namespace hindsight::structures
