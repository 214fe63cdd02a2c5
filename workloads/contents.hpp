// What a structure should hold after some operations on one thread.
#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "workloads/collection_rules.hpp"

namespace hindsight {

class Contents {
 public:
  struct Held {
    std::int64_t value = 0;  ///< 0 in a set.
    std::int64_t version = 0;
  };

  void apply(const Step& step, const Capabilities& can);
  void clear() {
    held_.clear();
    sorted_keys_.clear();
    values_ = {};
  }

  /// Null if the key is absent.
  [[nodiscard]] const Held* find(std::int64_t key) const {
    const auto found = held_.find(key);
    return found != held_.end() ? &found->second : nullptr;
  }
  [[nodiscard]] std::size_t size() const { return held_.size(); }
  [[nodiscard]] Occupancy values() const { return values_; }
  /// The keys from `first` to `last`, both included, ascending. Valid until the next change.
  [[nodiscard]] std::span<const std::int64_t> keys_between(std::int64_t first,
                                                           std::int64_t last) const;

 private:
  std::unordered_map<std::int64_t, Held> held_;
  mutable std::vector<std::int64_t> sorted_keys_;  // empty until it is needed
  Occupancy values_;
};

}  // namespace hindsight
