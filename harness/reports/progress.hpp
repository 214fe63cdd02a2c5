// The progress line of a run.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "harness/runs/options.hpp"

namespace hindsight {

struct Progress {
  std::string_view structure;
  std::string scheduler;
  std::uint64_t rounds = 0;
  std::uint64_t operations = 0;
  Duration elapsed{};
  Budget budget;
};

/// "link/btree  native  12,345 rounds  1.2M ops/s  3 s left"
std::string progress_line(const Progress& progress);

}  // namespace hindsight
