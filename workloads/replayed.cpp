#include "workloads/replayed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "checkers/base/text.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

/// Gives atoms numbers that a structure accepts. They keep their own if all can.
class Numbering {
 public:
  void add(Atom atom) {
    if (is_datum(atom)) numbers_.emplace(atom, 0);
  }

  void settle(const AtomTable& atoms, const KeyRange& range) {
    std::vector<Atom> ascending;
    bool keeps_own = true;
    for (auto& [atom, number] : numbers_) {
      const std::optional<std::int64_t> own = atoms.as_integer(atom);
      keeps_own = keeps_own && own && range.contains(*own);
      number = own.value_or(0);
      ascending.push_back(atom);
    }
    if (keeps_own) return;
    std::ranges::sort(ascending, [&](Atom a, Atom b) { return atoms.less(a, b); });
    std::uint64_t next = range.contains(smallest_datum) ? range.offset_of(smallest_datum) : 0;
    for (const Atom atom : ascending) numbers_[atom] = range.at(next++);
  }

  std::int64_t operator[](Atom atom) const { return is_datum(atom) ? numbers_.at(atom) : 0; }

 private:
  std::map<Atom, std::int64_t> numbers_;
};

struct Numberings {
  Numbering keys;
  Numbering values;

  Numberings(const History& history, const Capabilities& can) {
    for (const Entry& entry : history.initial) {
      keys.add(entry.key);
      values.add(entry.value);
    }
    for (const Operation& op : history.operations) {
      const Signature& signature = history.model->signature(op.kind);
      keys.add(op.key);
      if (signature.takes_range()) keys.add(op.range_end());
      if (signature.takes_expect()) values.add(op.expect);
      if (signature.takes_value()) values.add(op.value);
      if (!signature.is_batch()) continue;
      for (const ListedEntry& item : history.lists[op.batch()]) {
        (signature.batch == Batch::values ? values : keys).add(item.key);
        values.add(item.value);
      }
    }
    keys.settle(history.atoms, can.keys);
    values.settle(history.atoms, {});
  }
};

/// Gives each snapshot a slot of the thread that takes it, which is free again once it is released.
std::map<Atom, std::uint8_t> slots_of_snapshots(const History& history) {
  std::multimap<Time, const Operation*> by_call;
  for (const Operation& op : history.operations) {
    if (history.model->signature(op.kind).extent == Extent::store) by_call.emplace(op.call, &op);
  }
  std::map<Atom, std::uint8_t> slots;
  std::map<Atom, std::array<Atom, snapshot_limit>> held;  // by thread, and null where it is free
  for (const auto& [call, op] : by_call) {
    if (op->kind == OpKind::reopen) held.clear();
    const auto name = history.atoms.as_string(op->thread);
    const auto [owner, is_new] =
        held.try_emplace(name == setup_thread || name == closing_thread ? Atom{0} : op->thread);
    if (is_new) owner->second.fill(Atom::null);
    if (op->kind == OpKind::release_snapshot)
      std::ranges::replace(owner->second, op->snapshot(), Atom::null);
    if (op->kind != OpKind::snapshot) continue;
    auto* const slot = std::ranges::min_element(owner->second);  // a free one, or else the oldest
    *slot = op->snapshot();
    slots[*slot] = static_cast<std::uint8_t>(1 + slot - owner->second.data());
  }
  return slots;
}

Steps initial_steps(const History& history, const Capabilities& can, const Numberings& numbers) {
  Steps steps;
  for (const Entry& entry : history.initial) {
    steps.push_back({.kind = can.adder().value(),
                     .key = numbers.keys[entry.key],
                     .value = numbers.values[entry.value],
                     .version = entry.version});
  }
  return steps;
}

Step step_of(const Operation& op, const Signature& signature, const Numberings& numbers) {
  Step step{op.kind};
  if (signature.takes_key()) step.key = numbers.keys[op.key];
  if (signature.takes_range()) step.expect = numbers.keys[op.range_end()];
  if (signature.takes_expect()) step.expect = numbers.values[op.expect];
  if (signature.takes_value()) step.value = numbers.values[op.value];
  if (signature.takes_version) step.version = op.version;
  for (std::size_t i = 0; i < signature.draws.size() && signature.draws.at(i) != Draw::none; ++i)
    step.*own_argument_fields.at(i) = op.own_arguments().at(i);
  return step;
}

void add_batch(const History& history, const Operation& op, const Numberings& numbers,
               std::uint16_t batch, Steps& steps) {
  if (op.kind == OpKind::pop_many)
    steps.insert(steps.end(), std::min<std::size_t>(op.most(), batch_limit + 1),
                 {.kind = OpKind::pop, .batch = batch});
  for (const auto& [item, value] : history.lists[op.batch()]) {
    Step& step = steps.emplace_back(Step{.kind = OpKind::push, .batch = batch});
    if (op.kind == OpKind::push_many) {
      step.value = numbers.values[item];
    } else {
      step.kind = op.kind == OpKind::multi_get ? OpKind::get
                                               : (is_datum(value) ? OpKind::put : OpKind::erase);
      step.key = numbers.keys[item];
      step.value = numbers.values[value];
    }
  }
}

void check_values(const Step& step, const Capabilities& can) {
  constexpr KeyRange values;
  const Signature& signature = can.model->signature(step.kind);
  if ((signature.takes_value() && !values.contains(step.value)) ||
      (signature.takes_expect() && !values.contains(step.expect)))
    throw InputError("the scenario has a value that is not " + values.text());
}

void check_limit(std::size_t count, std::size_t limit, std::string_view noun) {
  if (count <= limit) return;
  throw InputError(fmt::format("the scenario has {}, past the limit of {}", counted(count, noun),
                               with_commas(limit)));
}

void move_writer_first(std::vector<Steps>& threads) {
  const auto writes = [](const Steps& steps) {
    return std::any_of(steps.begin(), steps.end(), [](auto& step) { return step.writes(); });
  };
  const auto writers = std::count_if(threads.begin(), threads.end(), writes);
  if (writers > 1) {
    throw InputError(fmt::format(
        "the scenario has {} threads that write, and the structure allows one", writers));
  }
  if (writers == 1) threads.front().swap(*std::find_if(threads.begin(), threads.end(), writes));
}

void check_calls(const Scenario& scenario, const Capabilities& can) {
  if (const auto lacking = call_that_is_lacking(scenario, can))
    throw InputError("the scenario " + *lacking);
  const auto check = [&](const Steps& steps) {
    for (const Step& step : steps) check_values(step, can);
  };
  check(scenario.setup);
  std::ranges::for_each(scenario.threads, check);
  check(scenario.closing);
  if (const auto broken = family_of(can)->broken_restriction(scenario))
    throw InputError("the scenario " + *broken);
  check_limit(keys_used(scenario).size(), can.max_keys, "key");
}

}  // namespace

Scenario from_empty(Scenario scenario, const History& history, const Capabilities& can) {
  const Steps initial = initial_steps(history, can, Numberings(history, can));
  scenario.setup.insert(scenario.setup.begin(), initial.begin(), initial.end());
  return scenario;
}

Scenario scenario_of(const History& history, const Capabilities& can) {
  const Numberings numbers(history, can);
  std::vector<const Operation*> ordered;
  ordered.reserve(history.operations.size());
  for (const Operation& op : history.operations) ordered.push_back(&op);
  std::sort(ordered.begin(), ordered.end(), [](const Operation* a, const Operation* b) {
    return std::tie(a->thread, a->call, a) < std::tie(b->thread, b->call, b);
  });

  Scenario scenario{.setup = initial_steps(history, can, numbers)};
  Atom thread = Atom::missing;
  Steps* steps = nullptr;
  const std::map<Atom, std::uint8_t> slots = slots_of_snapshots(history);
  std::uint16_t batch = 0;
  for (const Operation* op : ordered) {
    if (steps == nullptr || op->thread != thread) {
      thread = op->thread;
      const auto name = history.atoms.as_string(thread);
      if (name == setup_thread || name == closing_thread) {
        steps = name == setup_thread ? &scenario.setup : &scenario.closing;
      } else {
        steps = &scenario.threads.emplace_back();
      }
    }
    const Signature& signature = history.model->signature(op->kind);
    if (signature.is_batch()) {
      add_batch(history, *op, numbers, batch = next_batch(batch), *steps);
      continue;
    }
    steps->push_back(step_of(*op, signature, numbers));
    if (signature.uses_snapshot()) steps->back().snapshot = slots.at(op->snapshot());
  }
  return scenario;
}

void fit(Scenario& scenario, const Capabilities& can) {
  if (scenario.threads.empty()) scenario.threads.emplace_back();
  check_limit(scenario.threads.size(), can.max_threads, "thread");
  check_limit(scenario.size(), round_operation_limit + 2 * key_limit, "operation");
  if (can.single_writer) move_writer_first(scenario.threads);
  family_of(can)->close(scenario, [&] { check_calls(scenario, can); });
}

}  // namespace hindsight
