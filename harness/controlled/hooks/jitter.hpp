// The `jitter` scheduler: real threads, with random pauses at the hooks.
#pragma once

#include <cstdint>

#include "harness/common/protocol/board.hpp"

namespace hindsight {

inline constinit const Board* jitter_board = nullptr;

void start_jitter(const Board& board, std::uint64_t seed);
void pause_at_random(std::uint32_t rarity);

/// A greater `rarity` makes a pause that many times less likely.
inline void jitter(std::uint32_t rarity = 1) {
  if (jitter_board != nullptr) pause_at_random(rarity);
}

}  // namespace hindsight
