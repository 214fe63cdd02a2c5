#include "checkers/testing/random_history.hpp"

#include <algorithm>
#include <random>

#include "checkers/testing/reference_store.hpp"

namespace hindsight::testing {
namespace {

class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  template <class Count>
  Count below(Count count) {
    return static_cast<Count>(engine_() % static_cast<std::uint64_t>(count));
  }
  bool percent(int chance) { return below(100) < chance; }

 private:
  std::mt19937_64 engine_;
};

Operation random_call(const HistoryShape& shape, int index, Dice& dice) {
  const auto signatures = all_models()[static_cast<std::size_t>(shape.model)].signatures;
  const Signature& signature = signatures[dice.below(signatures.size())];
  const bool distinct = shape.values == 0;
  Operation op;
  op.kind = signature.kind;
  op.key = Atom{dice.below(shape.keys)};
  if (signature.takes_value) op.value = Atom{distinct ? index + 1 : dice.below(shape.values)};
  if (signature.takes_expect) {
    op.expect = Atom{distinct ? std::max(0, index - dice.below(4)) : dice.below(shape.values)};
  }
  if (signature.takes_version) op.version = index / 4 + dice.below(3);
  op.pending = dice.percent(shape.pending_percent);
  return op;
}

}  // namespace

History random_history(const HistoryShape& shape, std::uint64_t seed) {
  Dice dice(seed);
  History history;
  history.model = shape.model;
  for (int key = 0; shape.starts_filled && key < shape.keys; ++key) {
    history.initial.push_back({Atom{key}, shape.model == ModelKind::set ? Atom::missing : Atom{0},
                               shape.model == ModelKind::versioned_map ? 1 : 0});
  }

  std::vector<Time> clocks(static_cast<std::size_t>(shape.threads));
  std::vector<std::pair<Time, std::size_t>> effects;
  for (int i = 0; i < shape.operations; ++i) {
    const auto clock = std::min_element(clocks.begin(), clocks.end());
    Operation op = random_call(shape, i, dice);
    op.thread = Atom{clock - clocks.begin()};
    op.call = *clock + dice.below(2);
    const Time effect = op.call + dice.below(shape.longest + 1);
    op.ret = op.pending ? op.call : effect + dice.below(shape.longest + 1);
    *clock = std::max(effect, op.ret) + 1;
    if (!op.pending || dice.percent(50)) effects.emplace_back(effect, history.operations.size());
    history.operations.push_back(op);
  }

  std::sort(effects.begin(), effects.end());
  ReferenceStore store(history);
  for (const auto& [time, index] : effects) {
    Operation& op = history.operations[index];
    const Operation answered = store.apply(op);
    const bool optional =
        find_signature(shape.model, op.kind)->result == ResultType::optional_boolean;
    if (!op.pending && !(optional && dice.percent(shape.blind_percent))) op = answered;
  }
  return history;
}

void disturb(History& history, std::uint64_t seed) {
  Dice dice(seed);
  std::vector<Operation>& operations = history.operations;
  Operation& op = operations[dice.below(operations.size())];
  const Operation other = operations[dice.below(operations.size())];
  if (op.result == Atom::missing || dice.percent(30)) {
    op.call = other.call + dice.below(3) - 1;
    op.ret = op.pending ? op.call : op.call + dice.below(3);
  } else if (is_boolean(op.result)) {
    op.result = boolean_atom(op.result == Atom::no);
  } else {
    op.result = is_datum(other.value) ? other.value : Atom::null;
    op.version = is_datum(other.value) ? other.version : 0;
  }
}

}  // namespace hindsight::testing
