// Chooses the scripts to run. Their sizes come in *levels*, each four times the last. A level
// is reached once its script is affordable, so a longer run reaches larger states.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "workloads/script.hpp"

namespace hindsight {

/// The last one starts at `key_limit`.
inline constexpr std::size_t level_count = 11;

class Scout {
 public:
  /// No script is larger than `largest`. `can` must outlive it.
  Scout(const Capabilities& can, std::uint32_t largest) : can_(can), largest_(largest) {}

  /// The next larger one, if its script would be a small part of `all_work`. A structure that
  /// `is_roomy` from the start is grown to the largest sizes sooner.
  [[nodiscard]] std::optional<std::size_t> new_level(std::uint64_t all_work,
                                                     bool is_roomy = false) const;
  /// Whether its scripts are so large that they only add keys.
  static bool only_grows(std::size_t level);
  /// Of those that have been reached, so that they get equal work. It is 0 if none has.
  [[nodiscard]] std::size_t neediest_level() const;
  /// From just over the level's power of four, since that is where nodes split and tables double.
  [[nodiscard]] std::uint32_t draw_size(std::size_t level, Random& random) const;
  [[nodiscard]] bool has_run(std::size_t level) const { return level < reached_; }
  /// About what a script of the level costs.
  [[nodiscard]] std::uint64_t work_of_script(std::size_t level) const;
  /// `done` is the part of the script that ran.
  void note_script(std::size_t level, std::uint64_t work, double done);

  /// Valid until the next call for that level.
  const Script& script(std::size_t level, const ScriptRecipe& recipe);

 private:
  struct Level {
    std::uint64_t work = 0;          ///< Of its scripts but the first.
    std::uint64_t work_of_last = 0;  ///< Had it run to its end.
    ScriptRecipe recipe;
    std::optional<Script> script;  ///< The last one that was asked for.
  };

  const Capabilities& can_;
  std::uint32_t largest_;
  std::array<Level, level_count> levels_;
  std::size_t reached_ = 0;  // how many of them
};

}  // namespace hindsight
