// What a campaign file asks for. docs/campaigns.md describes the file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

inline constexpr std::uint64_t campaign_job_limit = 1'000'000;

template <class Value>
struct AtLine {
  Value value;
  std::uint32_t line = 0;
};

/// A workload or a scenario, a scheduler and a number of threads, with the options that all jobs
/// have.
struct RunVariant {
  RunOptions options;    ///< But for the settings and the seed.
  std::string conflict;  ///< Why these do not go together, or empty.
};

/// No list is empty, except that one of `structures` and `plugins` may be.
struct Matrix {
  std::string file;
  std::string name;
  std::vector<AtLine<std::string>> structures;
  std::vector<AtLine<PluginSource>> plugins;
  std::vector<RunVariant> variants;
  std::vector<AtLine<Settings>> settings;
  std::vector<std::uint64_t> seeds;  ///< Each once.
  /// The options that all jobs have, as sorted words. A change in them makes results out of date.
  std::vector<std::string> shared_words;
  bool fixes_cores = false;  ///< Whether the options' cores were asked for.
};

}  // namespace hindsight
