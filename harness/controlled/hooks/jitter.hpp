// The `jitter` scheduler: real threads, with random pauses at the hooks.
#pragma once

#include <cstdint>

#include "harness/common/protocol/shared_record.hpp"

namespace hindsight {

inline constinit const SharedRecord* jitter_record = nullptr;

void start_jitter(const SharedRecord& shared, std::uint64_t seed);
void pause_at_random(std::uint32_t rarity);

/// A greater `rarity` makes a pause that many times less likely.
inline void jitter(std::uint32_t rarity = 1) {
  if (jitter_record != nullptr) pause_at_random(rarity);
}

}  // namespace hindsight
