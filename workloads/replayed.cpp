#include "workloads/replayed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>

#include "checkers/base/text.hpp"
#include "workloads/family.hpp"

namespace hindsight {
namespace {

bool is_generable(std::int64_t number) {
  return number >= smallest_datum && number <= largest_datum;
}

/// Gives atoms numbers that every structure accepts. They keep their own if all can.
class Numbering {
 public:
  void add(Atom atom) {
    if (is_datum(atom)) numbers_.emplace(atom, static_cast<std::int64_t>(atom));
  }

  void settle() {
    const auto acceptable = [](const auto& entry) { return is_generable(entry.second); };
    if (std::all_of(numbers_.begin(), numbers_.end(), acceptable)) return;
    std::int64_t next = smallest_datum;
    for (auto& entry : numbers_) entry.second = next++;
  }

  std::int64_t operator[](Atom atom) const { return is_datum(atom) ? numbers_.at(atom) : 0; }

 private:
  std::map<Atom, std::int64_t> numbers_;
};

struct Numberings {
  Numbering keys;
  Numbering values;

  explicit Numberings(const History& history) {
    for (const Entry& entry : history.initial) {
      keys.add(entry.key);
      values.add(entry.value);
    }
    for (const Operation& op : history.operations) {
      keys.add(op.key);
      (history.model->signature(op.kind).takes_range() ? keys : values).add(op.expect);
      values.add(op.value);
    }
    keys.settle();
    values.settle();
  }
};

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

void check_step(const Step& step, const Capabilities& can) {
  if (!can.operations.has(step.kind)) {
    throw InputError(fmt::format("the scenario calls '{}', which the structure lacks",
                                 can.model->signature(step.kind).name));
  }
  const Signature& signature = can.model->signature(step.kind);
  if ((signature.takes_key() && !is_generable(step.key)) ||
      (signature.takes_value() && !is_generable(step.value)) ||
      ((signature.takes_expect() || signature.takes_range()) && !is_generable(step.expect))) {
    throw InputError("the scenario has a key or a value that is not between 2 and 2^30");
  }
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
  const auto check = [&](const Steps& steps) {
    for (const Step& step : steps) check_step(step, can);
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
  const Steps initial = initial_steps(history, can, Numberings(history));
  scenario.setup.insert(scenario.setup.begin(), initial.begin(), initial.end());
  return scenario;
}

Scenario scenario_of(const History& history, const Capabilities& can) {
  const Numberings numbers(history);
  std::vector<const Operation*> ordered;
  ordered.reserve(history.operations.size());
  for (const Operation& op : history.operations) ordered.push_back(&op);
  std::sort(ordered.begin(), ordered.end(), [](const Operation* a, const Operation* b) {
    return std::tie(a->thread, a->call, a) < std::tie(b->thread, b->call, b);
  });

  Scenario scenario{.setup = initial_steps(history, can, numbers)};
  Atom thread = Atom::missing;
  Steps* steps = nullptr;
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
    steps->push_back(step_of(*op, history.model->signature(op->kind), numbers));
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
