// The generated rounds of a map or a set.
#include <algorithm>
#include <numeric>

#include "workloads/map_calls.hpp"
#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

class MapRoundWriter {
 public:
  MapRoundWriter(RoundDraft& draft, const Capabilities& can) : draft_(draft), can_(can) {
    for (const Signature& operation : structure_operations) {
      if (!can.operations.has(operation.kind)) continue;
      const bool is_lone_write = (operation.writes() || operation.kind == OpKind::reopen) &&
                                 can.promises.alone.has(operation.kind);
      if (is_lone_write) lone_writes_.push_back(operation.kind);
      // A write hides what the threads left, so reads are likelier.
      if (is_lone_write) closing_calls_.push_back(operation.kind);
      if (operation.is_multikey() && !operation.writes())
        closing_calls_.insert(closing_calls_.end(), 2, operation.kind);
    }
  }

  void write_setup(Steps& setup) {
    std::vector<std::uint32_t> order;
    order.reserve(keys_.size());
    for (std::uint32_t key = 0; plan_.filled_percent > 0 && key < plan_.size.keys; ++key) {
      if (random_.below(100U) < plan_.filled_percent) order.push_back(key);
    }
    // Sorted orders build the lopsided trees that random ones never do.
    if (!random_.sometimes()) {
      random_.shuffle(std::span(order));
    } else if (random_.one_in(2)) {
      std::reverse(order.begin(), order.end());
    }

    setup.clear();
    const OpKind add = can_.adder().value();
    for (const std::uint32_t key : order) setup.push_back(make_step(add, key));
    if (!lone_writes_.empty() && !setup.empty() && random_.sometimes()) {
      const Step write = any_step_of(lone_writes_);
      setup.insert(setup.begin() + random_.between<std::ptrdiff_t>(1, std::ssize(setup)), write);
    }
    const std::optional<OpKind> remove = can_.first_that(Effect::removes);
    if (plan_.erased_percent == 0 || !remove) return;
    for (const std::uint32_t key : order) {
      if (random_.below(100U) < plan_.erased_percent) setup.push_back(make_step(*remove, key));
    }
  }

  void write_threads(std::vector<Steps>& threads) {
    const std::uint32_t length = plan_.size.operations;
    threads.resize(plan_.size.threads);
    for (Steps& steps : threads) steps.resize(plan_.uneven ? random_.between(1U, length) : length);

    // A cas expects a value that was generated shortly before it. Generating each thread's first
    // step, then each one's second, and so on, follows the order of execution, so it often matches.
    const std::uint64_t total = std::uint64_t{length} * threads.size();
    std::vector<std::size_t> written_up_to(threads.size());
    for (std::uint32_t position = 0; position < length; ++position) {
      const Mix& mix = 2 * position < length ? plan_.early_mix : plan_.late_mix;
      for (std::size_t thread = 0; thread < threads.size(); ++thread) {
        if (position >= threads[thread].size() || position < written_up_to[thread]) continue;
        const OpKind kind = draw_kind(mix, plan_.size, thread == 0 || !can_.single_writer);
        const std::uint64_t done = position * threads.size() + thread;
        std::uint32_t key = draft_.picker.pick(kind, done, total, random_);
        // Only one thread may insert each key then, so each gets a share of the keys.
        if (can_.unique_inserts && must_be_unique(kind))
          key = static_cast<std::uint32_t>((key - key % threads.size() + thread) % plan_.size.keys);
        threads[thread][position] = make_step(kind, key);
        written_up_to[thread] =
            position + extend_batch(std::span(threads[thread]).subspan(position), key);
      }
    }
  }

  void write_closing(Steps& closing) {
    closing.clear();
    if (!closing_calls_.empty()) {
      for (auto calls = random_.below(most_extra_calls_alone); calls > 0; --calls)
        closing.push_back(any_step_of(closing_calls_));
    }
    const Signature& read = can_.model->signature(can_.closing_read().value());
    for (std::uint32_t key = 0; key < (reads_every_key(read) ? 1 : plan_.size.keys); ++key)
      closing.push_back(read.is_multikey() ? reading_of(read, keys_[key], 0, can_.keys)
                                           : make_step(read.kind, key));
  }

 private:
  /// The last two values written to a key, as far as the generator can tell.
  struct Written {
    std::int64_t latest = never_written;
    std::int64_t earlier = never_written;
    std::int64_t count = 0;
  };
  static constexpr std::int64_t never_written = lowest_written - 1;

  /// If the first step starts a batch at that key, the next ones join it. Returns how many it has.
  std::size_t extend_batch(std::span<Step> steps, std::size_t key) {
    if (steps.front().batch == 0) return 1;
    const Signature& batch = structure_operation(steps.front().call());
    std::size_t length = 1;
    for (const std::size_t other :
         draw_near_keys({keys_, key, random_.of_any_scale(keys_.size())}, random_)) {
      if (other == key || length == steps.size()) continue;
      steps[length] =
          make_single_step(draw_element(batch, random_), static_cast<std::uint32_t>(other));
      steps[length++].batch = batch_;
    }
    return length;
  }

  Step any_step_of(const std::vector<OpKind>& kinds) {
    const OpKind kind = kinds[random_.below(kinds.size())];
    return make_step(kind, random_.below(static_cast<std::uint32_t>(keys_.size())));
  }

  OpKind draw_kind(const Mix& mix, const RoundSize& size, bool may_write) {
    std::uint32_t ticket = random_.below(std::accumulate(mix.begin(), mix.end(), 0U));
    std::size_t index = 0;
    while (ticket >= mix[index]) ticket -= mix[index++];
    const Signature& drawn = structure_operations[index];
    if (!may_write && drawn.writes()) return can_.overlapping_read().value();
    if (drawn.takes_key() || drawn.is_compound() || drawn.result == ResultType::least_key)
      return drawn.kind;
    // A call on every key is dear to make and to check, and one that erases them undoes the round.
    constexpr std::uint64_t affordable_visits = 16'384;
    const std::uint64_t calls = std::uint64_t{size.threads} * size.operations;
    if (random_.one_in(
            1 + std::max(calls * size.keys / affordable_visits, drawn.writes() ? calls / 8 : 0)))
      return drawn.kind;
    return (may_write ? can_.adder() : can_.overlapping_read()).value();
  }

  /// Of a batch, it is the first.
  Step make_step(OpKind kind, std::uint32_t key_index) {
    const Signature& signature = can_.model->signature(kind);
    Step step =
        make_single_step(signature.is_batch() ? draw_element(signature, random_) : kind, key_index);
    if (signature.is_batch()) step.batch = batch_ = next_batch(batch_);
    if (signature.uses_snapshot()) step.snapshot = random_.sometimes() ? 2 : 1;
    return step;
  }

  Step make_single_step(OpKind kind, std::uint32_t key_index) {
    const Signature& signature = can_.model->signature(kind);
    Written& written = written_[key_index];
    Step step{kind, signature.takes_key() ? keys_[key_index] : 0};
    if (signature.extent == Extent::upwards || signature.takes_range()) {
      const std::size_t reach = random_.sometimes() ? 64 : 8;
      const std::size_t first =
          key_index - random_.below(std::min<std::size_t>(key_index + 1, reach / 2));
      step.key = draw_bound(keys_, first, can_.keys, random_);
      const std::size_t end = std::min(keys_.size(), key_index + 1 + random_.below(reach));
      if (signature.takes_range()) step.expect = draw_bound(keys_, end, can_.keys, random_);
    }
    if (signature.takes_expect())
      step.expect = random_.one_in(2) ? written.latest : written.earlier;
    // A versioned map must ignore a put whose version is below the stored one. To test that,
    // versions rise slowly and at random, so that a put's is often equal to the last one's, or
    // lower.
    if (signature.takes_version)
      step.version = draft_.first_version + written.count / 2 + random_.below(3);
    if (signature.takes_value()) {
      step.value = next_value_++;
      written = {step.value, written.count == 0 ? step.value : written.latest, written.count + 1};
    }
    return step;
  }

  RoundDraft& draft_;
  const Capabilities& can_;
  const Plan& plan_ = draft_.plan;
  const std::vector<std::int64_t>& keys_ = draft_.keys;
  Random& random_ = draft_.random;
  std::int64_t next_value_ = draft_.first_value;
  std::uint16_t batch_ = 0;  // the latest
  std::vector<Written> written_ = std::vector<Written>(keys_.size());
  std::vector<OpKind> lone_writes_;    // promised `alone`
  std::vector<OpKind> closing_calls_;  // reads that only a promise gives, and `lone_writes_`
};

}  // namespace

std::size_t MapFamily::write_round(RoundDraft& draft, Scenario& scenario) const {
  MapRoundWriter writer(draft, can());
  writer.write_setup(scenario.setup);
  writer.write_threads(scenario.threads);
  writer.write_closing(scenario.closing);
  drop_excess_additions(scenario, can().max_additions);
  const bool is_soak = draft.workload.kind == WorkloadKind::soak;
  if (can().unique_inserts || can().present_erases || can().has_compound_calls())
    keep_restrictions(scenario, [is_soak](std::int64_t /*key*/) {
      return is_soak ? Presence::unknown : Presence::absent;
    });
  return draft.plan.size.keys;
}

}  // namespace hindsight
