// What a storage engine offers beyond a map, from an LSM template's `upsert_all` and `view`.
#pragma once

#include <vector>

#include "common/scans.hpp"

namespace hindsight::structures {

template <class Adapter, Promise Scans = Promise::weak>
struct AsStore : WithScans<Adapter, Scans> {
  using WithScans<Adapter, Scans>::WithScans;

  static constexpr Promises promises{.lower_bound = Scans,
                                     .scan = Scans,
                                     .write_batch = Promise::atomic,
                                     .multi_get = Promise::atomic,
                                     .snapshot = Promise::atomic};

  void write_batch(const std::vector<Write>& writes) { this->upsert_all(writes); }
  auto snapshot() { return this->view(); }

  std::vector<std::optional<Value>> multi_get(const std::vector<Key>& keys) {
    auto one_instant = snapshot();
    std::vector<std::optional<Value>> values;
    values.reserve(keys.size());
    for (const Key key : keys) values.push_back(one_instant.get(key));
    return values;
  }
};

}  // namespace hindsight::structures
