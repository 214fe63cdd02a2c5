#include "workloads/generator.hpp"

#include <algorithm>
#include <numeric>

namespace hindsight {
namespace {

// Above the smallest keys, so that the two are easy to tell apart in a report.
constexpr std::int64_t first_value = 100;
constexpr std::int64_t never_written = first_value - 1;
constexpr std::uint64_t soak_key_stream = ~std::uint64_t{0};

}  // namespace

Generator::Generator(const Workload& workload, const Capabilities& can, std::uint64_t seed)
    : workload_(workload), can_(can), seed_(seed) {}

void Generator::generate(std::uint64_t round, Scenario& scenario) {
  random_ = Random(seed_, round);
  const Plan plan = draw_plan(workload_, can_, round, random_);
  start_round(round, plan);
  generate_setup(plan, scenario.setup);
  generate_threads(plan, scenario.threads);
  scenario.closing.clear();
  const OpKind read = can_.closing_read().value();
  for (std::uint32_t key = 0; key < plan.size.keys; ++key) {
    scenario.closing.push_back(make_step(read, key));
  }
}

void Generator::start_round(std::uint64_t round, const Plan& plan) {
  next_value_ = first_value;
  first_version_ = smallest_datum;
  if (workload_.kind == WorkloadKind::soak) {
    Random same_every_phase(seed_, soak_key_stream);
    draw_keys(plan.size.keys, same_every_phase, keys_);
    // Each phase has a range of its own. Values start over when they run out; versions need not.
    const std::uint64_t span = plan.size.threads * plan.size.operations + plan.size.keys + 4;
    const std::uint64_t ranges = static_cast<std::uint64_t>(largest_datum - first_value) / span;
    next_value_ += static_cast<std::int64_t>(round % ranges * span);
    first_version_ += static_cast<std::int64_t>(round * span / 2);
  } else {
    draw_keys(plan.size.keys, random_, keys_);
  }
  written_.assign(plan.size.keys, {never_written, never_written, 0});
  picker_.start(plan, random_);
}

void Generator::generate_setup(const Plan& plan, Steps& setup) {
  order_.clear();
  for (std::uint32_t key = 0; plan.filled_percent > 0 && key < plan.size.keys; ++key) {
    if (random_.below(100U) < plan.filled_percent) order_.push_back(key);
  }
  // Sorted orders build the lopsided trees that random ones never do.
  if (!random_.one_in(4)) {
    random_.shuffle(std::span(order_));
  } else if (random_.one_in(2)) {
    std::reverse(order_.begin(), order_.end());
  }

  setup.clear();
  const OpKind add = can_.adder().value();
  for (const std::uint32_t key : order_) setup.push_back(make_step(add, key));
  const std::optional<OpKind> remove = can_.first_that(Effect::removes);
  if (plan.erased_percent == 0 || !remove) return;
  for (const std::uint32_t key : order_) {
    if (random_.below(100U) < plan.erased_percent) setup.push_back(make_step(*remove, key));
  }
}

void Generator::generate_threads(const Plan& plan, std::vector<Steps>& threads) {
  const std::uint32_t length = plan.size.operations;
  threads.resize(plan.size.threads);
  for (Steps& steps : threads) steps.resize(plan.uneven ? random_.between(1U, length) : length);

  // A cas expects a value that was generated shortly before it. Generating each thread's first
  // step, then each one's second, and so on, follows the order of execution, so it often matches.
  const std::uint64_t total = std::uint64_t{length} * threads.size();
  for (std::uint32_t position = 0; position < length; ++position) {
    const Mix& mix = 2 * position < length ? plan.early_mix : plan.late_mix;
    for (std::size_t thread = 0; thread < threads.size(); ++thread) {
      if (position >= threads[thread].size()) continue;
      const OpKind kind = draw_kind(mix, thread == 0 || !can_.single_writer);
      const std::uint64_t done = position * threads.size() + thread;
      threads[thread][position] = make_step(kind, picker_.pick(kind, done, total, random_));
    }
  }
}

OpKind Generator::draw_kind(const Mix& mix, bool may_write) {
  std::uint32_t ticket = random_.below(std::accumulate(mix.begin(), mix.end(), 0U));
  std::size_t index = 0;
  while (ticket >= mix[index]) ticket -= mix[index++];
  const Signature& drawn = structure_operations[index];
  return may_write || !drawn.writes() ? drawn.kind : can_.closing_read().value();
}

Step Generator::make_step(OpKind kind, std::uint32_t key_index) {
  const Signature& signature = can_.model->signature(kind);
  Written& written = written_[key_index];
  Step step{kind, keys_[key_index]};
  if (signature.takes_expect()) step.expect = random_.one_in(2) ? written.latest : written.earlier;
  // A versioned map must ignore a put whose version is below the stored one. To test that, versions
  // rise slowly and at random, so that a put's is often equal to the last one's, or lower.
  if (signature.takes_version) step.version = first_version_ + written.count / 2 + random_.below(3);
  if (signature.takes_value()) {
    step.value = next_value_++;
    written = {step.value, written.count == 0 ? step.value : written.latest, written.count + 1};
  }
  return step;
}

}  // namespace hindsight
