#include "workloads/contents.hpp"

namespace hindsight {

void Contents::apply(const Step& step) {
  const Signature& operation = structure_operation(step.kind);
  const Held* const held = find(step.key);
  bool writes = false;
  switch (operation.effect) {
    case Effect::reads: break;
    case Effect::removes: held_.erase(step.key); break;
    case Effect::adds:
      writes = held == nullptr || (!operation.is_conditional && held->version <= step.version);
      break;
    case Effect::updates: writes = held != nullptr && held->value == step.expect; break;
  }
  if (writes) held_[step.key] = {step.value, step.version};
}

}  // namespace hindsight
