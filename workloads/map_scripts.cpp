// The scripts of a map or a set. Each adds its keys, and then overwrites, churns and drains them in
// some order, with calls of every other kind in between.
#include <algorithm>
#include <array>
#include <numeric>

#include "workloads/map_calls.hpp"
#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

/// One step in so many is of any kind, so that each operation runs at each size.
constexpr std::size_t rarity_of_other_calls = 8;
/// A longer scan is the rarer the longer it is, so that each length costs about the same in all.
constexpr std::size_t entries_per_scan = 128;

std::size_t most_listed(const Signature& operation, std::size_t reach, std::size_t keys) {
  switch (operation.extent) {
    case Extent::upwards:
    case Extent::range: return 2 * reach;
    case Extent::all: return keys;
    case Extent::listed: return longest_drawn_batch;
    default: return 0;
  }
}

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

  struct Lifetime {
    bool is_held = false;
    std::size_t end = 0;  // as a number of steps
  };

  /// A fifth or a half of the keys stay absent, if the limit allows.
  void choose_keys() {
    const std::uint32_t used = std::min(recipe_.size, recipe_.most_keys);
    const std::uint32_t absent = random_.one_in(2) ? used : used / 4 + 1;
    draw_keys(std::min(used + absent, recipe_.most_keys), can_.keys, random_, script_.keys);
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
    script_.steps.push_back(
        script_.maker.make(script_.maker.draw_kind(effect, random_), script_.keys[key]));
    note_last_step(key);
    if (random_.one_in(rarity_of_other_calls))
      append_other(random_.one_in(2) ? key : random_.one_of(used_));
  }

  void append_other(std::uint32_t key) {
    const Signature& operation = *random_.one_of(operations_);
    const std::size_t keys = script_.keys.size();
    const std::size_t reach =
        random_.of_any_scale(std::min<std::size_t>(keys, result_entry_limit / 4));
    const std::size_t listed = most_listed(operation, reach, keys);
    const std::size_t room = round_entry_limit / (2 * (recipe_.threads + 2));
    const bool undoes_script =
        (operation.writes() || operation.is_batch()) &&
        (operation.extent == Extent::all ? !random_.one_in(keys)
                                         : recipe_.size > largest_full_script);
    if (listed > result_entry_limit || listed_ + listed > room ||
        random_.below(listed + 1) > entries_per_scan || undoes_script)
      return;
    listed_ += listed;
    const auto slot = static_cast<std::uint8_t>(
        operation.uses_snapshot() ? random_.between<int>(1, snapshots_per_script) : 0);
    if ((slot != 0 || operation.kind == OpKind::reopen) && !is_due(operation, slot)) return;
    add_map_call(operation, {script_.keys, key, reach, held_[key], slot}, script_.maker, random_,
                 script_.steps);
    if (!operation.is_compound()) note_last_step(key);
  }

  /// What goes wrong with a snapshot, or with a store that has been open a while, may take a flush
  /// or several compactions. So each lasts for a time of any scale. Slot 0 stands for the store.
  bool is_due(const Signature& operation, std::uint8_t slot) {
    Lifetime& life = lifetimes_.at(slot);
    if (operation.snapshot == SnapshotUse::reads) return life.is_held;
    if (script_.steps.size() < life.end) return false;
    if (slot != 0 && life.is_held == (operation.snapshot == SnapshotUse::takes)) return false;
    const bool is_new_store = slot == 0 && life.end == 0;
    life.end = script_.steps.size() + random_.of_any_scale(most_script_steps(recipe_.size) / 2);
    if (is_new_store && random_.one_in(2)) return false;
    life.is_held = !life.is_held;
    if (slot == 0) std::fill(lifetimes_.begin() + 1, lifetimes_.end(), Lifetime{});
    return true;
  }

  /// `held_` need only be right often enough for a call that expects a value to find it.
  void note_last_step(std::uint32_t key) {
    const Step& step = script_.steps.back();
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
  std::array<Lifetime, 1 + snapshots_per_script> lifetimes_;  // by slot
};

}  // namespace

void MapFamily::write_script(const ScriptRecipe& recipe, Random& random, Script& script) const {
  ScriptWriter(recipe, can(), random, script).write();
  script.steps.resize(std::min(script.steps.size(), most_script_steps(recipe.size)));
  Scenario alone{.setup = std::move(script.steps)};
  keep_restrictions(alone);
  script.steps = std::move(alone.setup);
}

}  // namespace hindsight
