#include "workloads/script.hpp"

#include <algorithm>

#include "workloads/family.hpp"

namespace hindsight {

Step StepMaker::make(OpKind kind, std::int64_t key, std::int64_t expect) {
  const Signature& signature = can_->model->signature(kind);
  if (signature.is_multikey()) return reading_of(signature, key, 0, can_->keys);
  Step step{kind, key};
  if (signature.takes_expect()) step.expect = std::max(expect, smallest_datum);
  if (signature.takes_value()) step.value = new_value();
  if (can_->model->discipline == Discipline::least && signature.takes_value()) {
    constexpr int bits_of_any_count = 20;
    step.value += Random(static_cast<std::uint64_t>(step.value)).below<std::int64_t>(1000)
                  << bits_of_any_count;
  }
  if (signature.takes_version) step.version = step.value;
  return step;
}

OpKind StepMaker::draw_kind(Effect effect, Random& random) const {
  OpKind drawn = can_->adder().value();
  std::uint32_t candidates = 0;
  for (const Signature& operation : structure_operations) {
    const bool may_leave_key = operation.effect == Effect::removes && operation.takes_expect();
    const bool fits = operation.effect == effect && can_->operations.has(operation.kind) &&
                      !operation.is_multikey() && !may_leave_key;
    if (fits && random.one_in(++candidates)) drawn = operation.kind;
  }
  return drawn;
}

Script write_script(const ScriptRecipe& recipe, const Capabilities& can) {
  Random random(recipe.seed);
  Script script{.maker = StepMaker(can)};
  family_of(can)->write_script(recipe, random, script);
  // Maintenance that lags far behind leaves other states than one that keeps up, or never runs.
  const std::size_t lag = recipe.maintains && script.steps.size() <= longest_maintained_script
                              ? random.of_any_scale(2 * script.steps.size() + 1)
                              : 0;
  for (std::size_t i = lag - 1; lag != 0 && i < script.steps.size(); i += lag) {
    i += first_call(std::span(script.steps).subspan(i)).size() - 1;
    script.steps[i].then_maintains = true;
  }
  return script;
}

}  // namespace hindsight
