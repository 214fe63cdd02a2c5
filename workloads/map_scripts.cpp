// The scripts of a map or a set. Each adds its keys, and then overwrites, churns and drains them in
// some order, with calls of every other kind in between.
#include <algorithm>
#include <array>
#include <numeric>

#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

/// One step in so many is of any kind, so that each operation runs at each size.
constexpr std::size_t rarity_of_other_calls = 8;
/// A longer scan is the rarer the longer it is, so that each length costs about the same in all.
constexpr std::size_t entries_per_scan = 128;

class ScriptWriter {
 public:
  ScriptWriter(const ScriptRecipe& recipe, const Capabilities& can, Random& random, Script& script)
      : recipe_(recipe), can_(can), random_(random), script_(script) {
    for (const Signature& operation : structure_operations) {
      if (can.operations.has(operation.kind)) operations_.push_back(&operation);
    }
  }

  void write() {
    choose_keys();
    for (const std::uint32_t key : in_some_order()) append(Effect::adds, key);
    if (recipe_.size > largest_full_script) return;
    const std::size_t spare_steps = 3 * std::size_t{recipe_.size} - 2 * used_.size();
    std::array phases{Phase::overwrite, Phase::churn, Phase::drain};
    random_.shuffle(std::span<Phase>(phases));
    for (const Phase phase : phases) {
      if (phase == Phase::drain) drain();
      if (phase == Phase::overwrite) at_random(spare_steps / 2, /*removes=*/false);
      if (phase == Phase::churn) at_random(spare_steps, /*removes=*/true);
    }
  }

 private:
  enum class Phase : std::uint8_t { overwrite, churn, drain };

  /// A fifth or a half of the keys stay absent, if the limit allows.
  void choose_keys() {
    const std::uint32_t used = std::min(recipe_.size, recipe_.most_keys);
    const std::uint32_t absent = random_.one_in(2) ? used : used / 4 + 1;
    draw_keys(std::min(used + absent, recipe_.most_keys), random_, script_.keys);
    const auto all = static_cast<std::uint32_t>(script_.keys.size());
    for (std::uint32_t key = 0; key < all; ++key) {
      if (random_.below(all - key) < used - used_.size()) used_.push_back(key);
    }
    held_.resize(all);
    script_.fullest = used;
  }

  /// Sorted orders build the lopsided trees that random ones never do.
  std::vector<std::uint32_t> in_some_order() {
    std::vector<std::uint32_t> order = used_;
    if (random_.one_in(2)) {
      random_.shuffle(std::span(order));
    } else if (random_.one_in(2)) {
      std::ranges::reverse(order);
    }
    return order;
  }

  void drain() {
    if (!can_.first_that(Effect::removes)) return;
    for (const std::uint32_t key : in_some_order()) append(Effect::removes, key);
  }

  /// A removal is often followed by adding the key again, so that the next one finds something.
  void at_random(std::size_t length, bool removes) {
    for (const std::size_t end = script_.steps.size() + length; script_.steps.size() < end;) {
      const std::uint32_t key = random_.one_of(used_);
      if (removes) append(Effect::removes, key);
      append(Effect::adds, !removes || random_.one_in(2) ? key : random_.one_of(used_));
    }
  }

  void append(Effect effect, std::uint32_t key) {
    push(script_.maker.make(script_.maker.draw_kind(effect, random_), script_.keys[key]), key);
    if (random_.one_in(rarity_of_other_calls))
      append_other(random_.one_in(2) ? key : random_.one_of(used_));
  }

  void append_other(std::uint32_t key) {
    const Signature& operation = *random_.one_of(operations_);
    const std::size_t keys = script_.keys.size();
    const std::size_t reach =
        random_.of_any_scale(std::min<std::size_t>(keys, result_entry_limit / 4));
    const std::size_t listed =
        !operation.is_multikey() ? 0 : (operation.takes_key() ? 2 * reach : keys);
    const std::size_t room = round_entry_limit / (2 * (recipe_.threads + 2));
    const bool undoes_script =
        operation.writes() &&
        (operation.is_multikey() ? !random_.one_in(keys) : recipe_.size > largest_full_script);
    if (listed > result_entry_limit || listed_ + listed > room ||
        random_.below(listed + 1) > entries_per_scan || undoes_script)
      return;
    listed_ += listed;
    push(draw_map_call(operation, script_.keys, key, reach, held_[key], script_.maker, random_),
         key);
  }

  /// `held_` need only be right often enough for a call that expects a value to find it.
  void push(const Step& step, std::uint32_t key) {
    script_.steps.push_back(step);
    if (step.writes() && (held_[key] == 0 || !structure_operation(step.kind).adds_if_absent()))
      held_[key] = step.value;
  }

  const ScriptRecipe& recipe_;
  const Capabilities& can_;
  Random& random_;
  Script& script_;
  std::vector<const Signature*> operations_;
  std::vector<std::uint32_t> used_;  // the indexes of the keys that it adds
  std::vector<std::int64_t> held_;   // by index
  std::size_t listed_ = 0;
};

}  // namespace

void MapFamily::write_script(const ScriptRecipe& recipe, Random& random, Script& script) const {
  ScriptWriter(recipe, can(), random, script).write();
  Scenario alone{.setup = std::move(script.steps)};
  keep_restrictions(alone);
  script.steps = std::move(alone.setup);
}

}  // namespace hindsight
