#include "harness/common/protocol/call_record.hpp"

#include <algorithm>
#include <stdexcept>

namespace hindsight {

void CallRecord::post(const Scenario& scenario) {
  post_script(scenario.setup);
  post_after_script(scenario.setup.size(), scenario);
}

void CallRecord::post_script(std::span<const Step> script) {
  if (script.size() > records_.size())
    throw std::length_error("the set-up does not fit in the shared memory");
  script_size_ = script.size();
  for (std::size_t i = 0; i < script.size(); ++i) records_[i].step = script[i];
}

void CallRecord::post_after_script(std::size_t length, const Scenario& scenario) {
  const std::size_t others = scenario.size() - scenario.setup.size() + scenario.closing.size();
  if (script_size_ + others > records_.size() || scenario.threads.size() > thread_limit) {
    throw std::length_error("the scenario does not fit in the shared memory");
  }
  header_->threads = static_cast<std::uint32_t>(scenario.threads.size());
  Lane* lane = &header_->lanes[setup_lane];
  lane->first = 0;
  lane->count = static_cast<std::uint32_t>(length);
  lane->progress.store(0, std::memory_order_relaxed);
  ++lane;
  auto used = static_cast<std::uint32_t>(script_size_);
  const auto add_lane = [&](const Steps& steps) {
    lane->first = used;
    lane->count = static_cast<std::uint32_t>(steps.size());
    lane->progress.store(0, std::memory_order_relaxed);
    ++lane;
    for (const Step& step : steps) (records_[used++].step = step).then_maintains = false;
  };
  add_lane(scenario.closing);
  std::for_each(scenario.threads.begin(), scenario.threads.end(), add_lane);

  const auto has_wait = [](const Steps& steps) { return std::ranges::any_of(steps, &Step::waits); };
  const bool waits = has_wait(scenario.closing) || std::ranges::any_of(scenario.threads, has_wait);
  for (Lane& each : lanes()) each.must_finish = waits;
  header_->lanes[closing_lane].drains = std::ranges::all_of(scenario.closing, [](const Step& step) {
    const Signature& operation = structure_operation(step.kind);
    return operation.extent == Extent::none && operation.effect == Effect::removes &&
           !operation.waits && step.batch == 0;
  });
}

void CallRecord::rewind() {
  for (Lane& lane : lanes()) lane.progress.store(0, std::memory_order_relaxed);
}

Scenario CallRecord::scenario() const {
  std::vector<Steps> lists;
  for (const Lane& lane : lanes()) {
    Steps& steps = lists.emplace_back();
    for (const Record& record : records(lane)) {
      if (record.step.kind > callable_operations.back().kind) continue;
      Step& step = steps.emplace_back(record.step);
      const Signature& operation = structure_operation(step.kind);
      if (step.batch != 0) step.version = 0;
      if (!finds_number(operation)) continue;
      step.*found_field(operation) = 0;
      if (!operation.takes_version) step.version = 0;
    }
  }
  return {.setup = lists[setup_lane],
          .threads = {lists.begin() + first_client_lane, lists.end()},
          .closing = lists[closing_lane]};
}

std::span<const ShownEntry> CallRecord::listing(const Lane& lane, std::int64_t number) const {
  const std::span<const ShownEntry> room = share_of(lane);
  const std::size_t first = std::min(static_cast<std::size_t>(number) >> 32U, room.size());
  return room.subspan(
      first, std::min<std::size_t>(static_cast<std::uint32_t>(number), room.size() - first));
}

void CallRecord::post_initial(std::span<const Entry> entries, const AtomTable& atoms) {
  if (entries.size() > entries_.size()) {
    throw std::length_error("the contents do not fit in the shared memory");
  }
  std::ranges::transform(entries, entries_.begin(), [&](const Entry& entry) {
    return HeldEntry{atoms.as_integer(entry.key).value_or(0),
                     atoms.as_integer(entry.value).value_or(0), entry.version};
  });
  header_->initial_entries = static_cast<std::uint32_t>(entries.size());
}

std::span<const HeldEntry> CallRecord::initial() const {
  return entries_.first(std::min<std::size_t>(header_->initial_entries, entries_.size()));
}

}  // namespace hindsight
