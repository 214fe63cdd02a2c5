#pragma once

#include <atomic>
#include <optional>

#include "common/keys.hpp"

namespace hindsight::structures {

/// Tells the maintenance thread where there is work, so that it need not crawl the structure. A
/// hint may be overwritten or out of date, and orders no threads.
class Hint {
 public:
  void leave(Key key) { key_.store(key, std::memory_order_relaxed); }

  /// Writes nothing when there is no hint, so that an idle thread looks idle.
  std::optional<Key> take() {
    if (key_.load(std::memory_order_relaxed) == no_hint) return std::nullopt;
    return key_.exchange(no_hint, std::memory_order_relaxed);
  }

 private:
  static constexpr Key no_hint = lowest_key;
  std::atomic<Key> key_{no_hint};
};

}  // namespace hindsight::structures
