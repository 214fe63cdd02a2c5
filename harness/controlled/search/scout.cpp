#include "harness/controlled/search/scout.hpp"

#include <algorithm>

#include <span>
#include "harness/controlled/search/ledger.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t growth = 4;

constexpr std::uint32_t least_size(std::size_t level) {
  return (1U << (2 * level)) + 1;
}

}  // namespace

std::optional<std::size_t> Scout::new_level(std::uint64_t all_work, bool is_roomy) const {
  if (reached_ == level_count || (reached_ > 0 && least_size(reached_ - 1) >= largest_))
    return std::nullopt;
  const bool hurries = is_roomy && only_grows(reached_);
  return (hurries ? 1 : races_per_overhead) * work_of_script(reached_) <= all_work
             ? std::optional(reached_)
             : std::nullopt;
}

bool Scout::only_grows(std::size_t level) {
  return least_size(level) > largest_full_script;
}

std::size_t Scout::neediest_level() const {
  const auto reached = std::span(levels_).first(reached_);
  const auto after_one_more = [](const Level& level) { return level.work + level.work_of_last; };
  return static_cast<std::size_t>(std::ranges::min_element(reached, {}, after_one_more) -
                                  reached.begin());
}

std::uint32_t Scout::draw_size(std::size_t level, Random& random) const {
  const std::uint32_t least = least_size(level);
  return std::min(largest_, random.between(least, least + least / 2));
}

std::uint64_t Scout::work_of_script(std::size_t level) const {
  if (has_run(level) || level == 0) return levels_.at(level).work_of_last;
  // On a list, the work grows with the square of the size.
  const std::uint64_t last = levels_.at(level - 1).work_of_last;
  const std::uint64_t before = level > 1 ? levels_.at(level - 2).work_of_last : last;
  return last * std::clamp<std::uint64_t>(last / before, growth, growth * growth);
}

void Scout::note_script(std::size_t level, std::uint64_t work, double done) {
  levels_.at(level).work += has_run(level) ? work : 0;
  reached_ = std::max(reached_, level + 1);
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
