// A correct set, for a plug-in that tests something else inside each insert.
#pragma once

#include <hindsight/adapter.hpp>
#include <mutex>
#include <set>
#include <stdexcept>

namespace hindsight::testing {

inline void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

/// One lock. `Extra::run` comes inside each insert, and is told how many keys there are.
template <class Extra>
struct ExtendedSet : Extra {
  using Extra::Extra;

  bool insert(Key key) {
    const std::lock_guard guard(mutex);
    this->run(keys.size());
    return keys.insert(key).second;
  }

  std::mutex mutex;
  std::set<Key> keys;
};

}  // namespace hindsight::testing
