#include "checkers/multikey/cache_rules.hpp"

#include <algorithm>
#include <unordered_map>

#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {
namespace {

void make_blind(Operation& op, OpKind kind) {
  op.kind = kind;
  op.expect = op.result = Atom::missing;
}

void forget_absence(Operation& op) {
  const GuardedWrite effect = guarded_write(op);
  const Signature& operation = structure_operation(op.kind);
  const bool found_absent = effect.guard == Guard::equals && effect.operand == Atom::null;
  const bool found_other =
      effect.guard == Guard::differs && operation.takes_expect() && effect.operand != Atom::null;
  if ((!found_absent && !found_other) || (effect.lenient && !effect.confirms)) return;
  if (effect.writes != Atom::missing) return make_blind(op, OpKind::put);
  if (found_absent && operation.effect == Effect::removes) return make_blind(op, OpKind::erase);
  make_blind(op, OpKind::get);
  op.pending = true;
}

struct Uses {
  int sources = 0;
  bool is_seen = false;
  bool may_be_seen = false;
};

}  // namespace

void restate_for_cache(std::vector<Operation>& key, const Entry* initial,
                       std::vector<std::uint32_t>& doubts) {
  std::ranges::for_each(key, forget_absence);
  const auto is_silent_insert = [](const Operation& op) { return guarded_write(op).lenient; };
  if (std::ranges::none_of(key, is_silent_insert)) return;

  std::unordered_map<Atom, Uses> values;
  ++values[starting_value(initial)].sources;
  for (const Operation& op : key) {
    const GuardedWrite effect = guarded_write(op);
    ++values[effect.writes].sources;
    if (effect.guard != Guard::equals) continue;
    values[effect.operand].may_be_seen = true;
    if (!op.pending) values[effect.operand].is_seen = true;
  }
  const std::size_t size = key.size();
  for (std::uint32_t number = 0; number < size; ++number) {
    if (!is_silent_insert(key[number])) continue;
    const Uses uses = values[key[number].value];
    if (uses.is_seen && uses.sources == 1) {
      make_blind(key[number], OpKind::put);
    } else if (uses.may_be_seen) {
      Operation put = key[number];
      make_blind(put, OpKind::put);
      put.pending = true;
      key.push_back(put);
      doubts.push_back(number);
    }
  }
}

}  // namespace hindsight
