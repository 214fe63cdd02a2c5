#include "workloads/replayed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "checkers/base/text.hpp"
#include "workloads/collection_rules.hpp"
#include "workloads/plan.hpp"
#include "workloads/restrictions.hpp"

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
  if (const auto broken = broken_restriction(scenario, can))
    throw InputError("the scenario " + *broken);
}

void fit_without_keys(Scenario& scenario, const Capabilities& can) {
  check_calls(scenario, can);
  if (can.model->is_collection() && scenario.closing.empty())
    close_by_draining(scenario, can, scenario.size() + 1);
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
    const Signature& signature = history.model->signature(op->kind);
    if (history.model->is_users_object()) {
      Step& step = steps->emplace_back(Step{op->kind});
      for (std::size_t i = 0; i < own_argument_fields.size(); ++i)
        step.*own_argument_fields.at(i) = op->own_arguments().at(i);
      continue;
    }
    steps->push_back({op->kind, signature.takes_key() ? numbers.keys[op->key] : 0,
                      (signature.takes_range() ? numbers.keys : numbers.values)[op->expect],
                      numbers.values[op->value], signature.writes() ? op->version : 0});
  }
  return scenario;
}

void fit(Scenario& scenario, const Capabilities& can) {
  if (scenario.threads.empty()) scenario.threads.emplace_back();
  check_limit(scenario.threads.size(), can.max_threads, "thread");
  check_limit(scenario.size(), round_operation_limit + 2 * key_limit, "operation");
  if (can.single_writer) move_writer_first(scenario.threads);

  if (can.model->keys == KeyUse::never) return fit_without_keys(scenario, can);

  const OpKind read = can.closing_read().value();
  const auto may_close = [&](const Step& step) {
    return step.kind == read || can.promises.stated.has(step.kind);
  };
  const bool keep_closing =
      !scenario.closing.empty() && std::ranges::all_of(scenario.closing, may_close);
  if (!keep_closing) scenario.closing.clear();

  check_calls(scenario, can);
  std::set<std::int64_t> keys = keys_used(scenario);
  check_limit(keys.size(), can.max_keys, "key");

  // To read them all would cost a deep round a hundred times what the rest of it does.
  if (keep_closing && keys.size() > most_keys_unasked) return;
  const Signature& signature = can.model->signature(read);
  // Such reads do not show which keys they were for, so a scenario that has them has enough.
  if (keep_closing && !signature.takes_key()) return;
  for (const Step& step : scenario.closing) {
    if (step.kind == read) keys.erase(step.key);
  }
  for (const std::int64_t key : keys) {
    scenario.closing.push_back(reading_of(signature, key, largest_datum));
    if (reads_every_key(signature)) break;
  }
  drop_excess_additions(scenario, can.max_additions);  // a closing read may be an insert
}

}  // namespace hindsight
