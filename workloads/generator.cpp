#include "workloads/generator.hpp"

#include <algorithm>
#include <numeric>

#include "workloads/collection_rounds.hpp"
#include "workloads/object_rounds.hpp"
#include "workloads/restrictions.hpp"

namespace hindsight {
namespace {

// Above the smallest keys, so that the two are easy to tell apart in a report.
constexpr std::int64_t lowest_written = 100;
constexpr std::int64_t never_written = lowest_written - 1;
constexpr std::uint64_t soak_key_stream = ~std::uint64_t{0};

}  // namespace

Generator::Generator(const Workload& workload, const Capabilities& can, std::uint64_t seed)
    : workload_(workload), can_(can), seed_(seed) {
  // As with keys, one that states no limit need not hold more unless the user asks for that.
  if (can.model->is_collection() && workload.operations == 0)
    can_.max_keys = std::min(can.max_keys, std::max(most_keys_unasked, workload.keys));
  for (const Signature& operation : structure_operations) {
    if (!can.operations.has(operation.kind)) continue;
    const bool is_lone_write = operation.writes() && can.promises.alone.has(operation.kind);
    if (is_lone_write) lone_writes_.push_back(operation.kind);
    // A write hides what the threads left, so reads are likelier.
    if (is_lone_write) closing_calls_.push_back(operation.kind);
    if (operation.is_multikey() && !operation.writes())
      closing_calls_.insert(closing_calls_.end(), 2, operation.kind);
  }
}

void Generator::generate(std::uint64_t round, Scenario& scenario) {
  random_ = Random(seed_, round);
  const Plan plan = draw_plan(workload_, can_, round, random_);
  start_round(round, plan);
  if (can_.model->is_users_object())
    return draw_object_round(plan, can_, next_value_, random_, scenario);
  if (can_.model->is_collection()) {
    size_ = draw_collection_round(plan, can_, next_value_, random_, scenario);
    return;
  }
  generate_setup(plan, scenario.setup);
  generate_threads(plan, scenario.threads);
  generate_closing(plan, scenario.closing);
  drop_excess_additions(scenario, can_.max_additions);
  if (!can_.unique_inserts) return;
  const bool is_soak = workload_.kind == WorkloadKind::soak;
  keep_restrictions(scenario, can_, [is_soak](std::int64_t /*key*/) { return is_soak; });
}

Step Generator::any_step_of(const std::vector<OpKind>& kinds) {
  const OpKind kind = kinds[random_.below(kinds.size())];
  return make_step(kind, random_.below(static_cast<std::uint32_t>(keys_.size())));
}

void Generator::generate_closing(const Plan& plan, Steps& closing) {
  closing.clear();
  if (!closing_calls_.empty()) {
    for (auto calls = random_.below(most_extra_calls_alone); calls > 0; --calls)
      closing.push_back(any_step_of(closing_calls_));
  }
  const Signature& read = can_.model->signature(can_.closing_read().value());
  for (std::uint32_t key = 0; key < (reads_every_key(read) ? 1 : plan.size.keys); ++key)
    closing.push_back(read.is_multikey() ? reading_of(read, keys_[key], 0)
                                         : make_step(read.kind, key));
}

void Generator::start_round(std::uint64_t round, const Plan& plan) {
  size_ = plan.size.keys;
  next_value_ = lowest_written;
  first_version_ = smallest_datum;
  if (workload_.kind == WorkloadKind::soak) {
    Random same_every_phase(seed_, soak_key_stream);
    draw_keys(plan.size.keys, same_every_phase, keys_);
    // Each phase has a range of its own. Values start over when they run out; versions need not.
    const std::uint64_t span = plan.size.threads * plan.size.operations + plan.size.keys + 4;
    const std::uint64_t ranges = static_cast<std::uint64_t>(largest_datum - lowest_written) / span;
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
  if (!lone_writes_.empty() && !setup.empty() && random_.one_in(4)) {
    const Step write = any_step_of(lone_writes_);
    setup.insert(setup.begin() + random_.between<std::ptrdiff_t>(1, std::ssize(setup)), write);
  }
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
      const OpKind kind = draw_kind(mix, plan.size, thread == 0 || !can_.single_writer);
      const std::uint64_t done = position * threads.size() + thread;
      std::uint32_t key = picker_.pick(kind, done, total, random_);
      // Only one thread may insert each key then, so each gets a share of the keys.
      if (can_.unique_inserts && must_be_unique(kind))
        key = static_cast<std::uint32_t>((key - key % threads.size() + thread) % plan.size.keys);
      threads[thread][position] = make_step(kind, key);
    }
  }
}

OpKind Generator::draw_kind(const Mix& mix, const RoundSize& size, bool may_write) {
  std::uint32_t ticket = random_.below(std::accumulate(mix.begin(), mix.end(), 0U));
  std::size_t index = 0;
  while (ticket >= mix[index]) ticket -= mix[index++];
  const Signature& drawn = structure_operations[index];
  if (!may_write && drawn.writes()) return can_.overlapping_read().value();
  if (drawn.takes_key() || drawn.result == ResultType::least_key) return drawn.kind;
  // A call on every key is dear to make and to check, and one that erases them undoes the round.
  constexpr std::uint64_t affordable_visits = 16'384;
  const std::uint64_t calls = std::uint64_t{size.threads} * size.operations;
  if (random_.one_in(
          1 + std::max(calls * size.keys / affordable_visits, drawn.writes() ? calls / 8 : 0)))
    return drawn.kind;
  return (may_write ? can_.adder() : can_.overlapping_read()).value();
}

Step Generator::make_step(OpKind kind, std::uint32_t key_index) {
  const Signature& signature = can_.model->signature(kind);
  Written& written = written_[key_index];
  Step step{kind, signature.takes_key() ? keys_[key_index] : 0};
  if (signature.is_multikey() && signature.takes_key()) {
    const std::size_t reach = random_.one_in(4) ? 64 : 8;
    const std::size_t first =
        key_index - random_.below(std::min<std::size_t>(key_index + 1, reach / 2));
    step.key = draw_bound(keys_, first, random_);
    const std::size_t end = std::min(keys_.size(), key_index + 1 + random_.below(reach));
    if (signature.takes_range()) step.expect = draw_bound(keys_, end, random_);
  }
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
