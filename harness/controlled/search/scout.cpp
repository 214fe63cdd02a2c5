#include "harness/controlled/search/scout.hpp"

#include <algorithm>

namespace hindsight {
namespace {

constexpr std::uint32_t growth = 4;
/// A level's first script waits until the search has done this many times its work, so that it
/// holds up the smaller states only a little.
constexpr std::uint64_t wait_for_first_script = 4;
/// Likewise for all the scripts of a level that no race is using. Another may yet find new code.
constexpr std::uint64_t wait_for_unused_level = 32;

constexpr std::uint32_t least_size(std::size_t level) {
  return (1U << (2 * level)) + 1;
}

}  // namespace

std::optional<std::size_t> Scout::next_level(std::uint64_t all_work, bool is_roomy) const {
  std::optional<std::size_t> next;
  for (std::size_t level = 0; level < level_count; ++level) {
    const Level& own = levels_.at(level);
    const std::uint64_t after = own.work + work_of_script(level);
    const bool is_due =
        own.work == 0
            ? (is_roomy && least_size(level) > largest_full_script ? 1 : wait_for_first_script) *
                      after <=
                  all_work
            : !own.is_unused || wait_for_unused_level * after <= all_work;
    if (is_due && (!next || own.work < levels_.at(*next).work)) next = level;
    if (own.work == 0 || least_size(level) >= largest_) break;
  }
  return next;
}

std::uint32_t Scout::draw_size(std::size_t level, Random& random) const {
  const std::uint32_t least = least_size(level);
  return std::min(largest_, random.between(least, least + least / 2));
}

std::uint64_t Scout::work_of_script(std::size_t level) const {
  if (levels_.at(level).work > 0 || level == 0) return levels_.at(level).work_of_last;
  // On a list, the work grows with the square of the size.
  const std::uint64_t last = levels_.at(level - 1).work_of_last;
  const std::uint64_t before = level > 1 ? levels_.at(level - 2).work_of_last : last;
  return last * std::clamp<std::uint64_t>(last / before, growth, growth * growth);
}

void Scout::note_script(std::size_t level, std::uint64_t work, double done) {
  levels_.at(level).work += work;
  levels_.at(level).is_unused = true;
  levels_.at(level).work_of_last = static_cast<std::uint64_t>(static_cast<double>(work) / done);
}

const Script& Scout::script(std::size_t level, const ScriptRecipe& recipe) {
  Level& kept = levels_.at(level);
  if (!kept.script || kept.recipe != recipe) {
    kept.script.reset();  // so that two are never held at once
    kept.script = write_script(kept.recipe = recipe, can_);
  }
  return *kept.script;
}

}  // namespace hindsight
