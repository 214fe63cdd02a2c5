// The values that a long set-up added with no key and left, going by its results. `Contents` has
// those under keys.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <unordered_map>

#include "harness/common/protocol/call_record.hpp"

namespace hindsight {

class HeldValues {
 public:
  void forget();

  /// Gives `history`, which has the `steps` after the `setup`, the values that those can reach
  /// as its initial ones, and lowers its capacity by the others. Unless `forget` was called, the
  /// last set-up that it was given must be the start of this one, or the reverse.
  void start(History& history, std::size_t steps, std::span<const Record> setup,
             const Capabilities& can);

 private:
  void add_values_removed(History& history) const;
  void apply(const Record& record, const Capabilities& can);

  std::size_t applied_ = 0;
  std::map<std::pair<std::int64_t, std::size_t>, std::int64_t> values_;  // by priority and age
  std::unordered_multimap<std::int64_t, decltype(values_)::iterator> places_;
};

}  // namespace hindsight
