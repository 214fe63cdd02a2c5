#include "workloads/long_script.hpp"

#include <algorithm>

#include "workloads/family.hpp"

namespace hindsight {

Step StepMaker::make(OpKind kind, std::int64_t key, std::int64_t expect) {
  const Signature& signature = can_->model->signature(kind);
  if (signature.is_multikey()) return reading_of(signature, key, 0);
  Step step{kind, key};
  if (signature.takes_expect()) step.expect = std::max(expect, smallest_datum);
  if (signature.takes_value()) step.value = next_value_++;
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

void LongScript::cut_to(std::size_t length) {
  steps.resize(length);
  size = std::min(size, length);
  if (keys.empty()) return;
  keys.clear();
  for (const Step& step : steps) {
    if (step.writes()) keys.push_back(step.key);
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  size = keys.size();
}

bool LongScript::can_race(std::size_t step, const Capabilities& can) const {
  return family_of(can)->deep_rounds()->can_race(*this, steps[step]);
}

LongScript draw_long_script(std::uint32_t keys, std::uint64_t turn, const Capabilities& can,
                            Random& random) {
  LongScript script{.maker = StepMaker(can)};
  family_of(can)->deep_rounds()->write_script(keys, turn, random, script);
  return script;
}

}  // namespace hindsight
