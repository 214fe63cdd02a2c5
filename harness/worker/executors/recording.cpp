#include "harness/worker/executors/recording.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

[[noreturn]] void refuse_entry(const Listing& listing) {
  const Uncontrolled harness;
  if (listing.operation == nullptr)
    end_worker(Ending::refused, "it called hindsight_show in an operation that lists nothing");
  const std::string_view name = listing.operation->name;
  const std::string call = name.empty() ? "an operation" : in_quotes(name);
  end_worker(Ending::refused,
             listing.length == result_entry_limit
                 ? fmt::format("a result of {} is past the limit of {} entries in one result", call,
                               with_commas(result_entry_limit))
                 : fmt::format("the results of {} are past a thread's share of the limit of {} "
                               "entries in one round",
                               call, with_commas(round_entry_limit)));
}

void*& slot_of(const Callee& callee, const Step& step) {
  return (*callee.snapshots)[(step.snapshot - 1U) % snapshot_limit];
}

void release(const Callee& callee, void*& snapshot) {
  if (snapshot == nullptr) return;
  hindsight_call call{.snapshot = std::exchange(snapshot, nullptr)};
  callee.apply(callee.instance, HINDSIGHT_RELEASE_SNAPSHOT, &call);
}

}  // namespace

bool Callee::prepare_snapshots(const Step& step, hindsight_call& call) const {
  if (step.kind == OpKind::reopen) {
    release_snapshots();
  } else if (step.kind == OpKind::snapshot) {
    release(*this, slot_of(*this, step));
  } else {
    return (call.snapshot = slot_of(*this, step)) != nullptr;
  }
  return true;
}

void Callee::keep_snapshot(const Step& step, const hindsight_call& call) const {
  if (step.kind == OpKind::release_snapshot) slot_of(*this, step) = nullptr;
  if (step.kind != OpKind::snapshot) return;
  if (call.snapshot == nullptr)
    end_worker(Ending::refused, "its HINDSIGHT_SNAPSHOT left the call's snapshot NULL");
  slot_of(*this, step) = call.snapshot;
}

void Callee::release_snapshots() const {
  for (void*& snapshot : *snapshots) release(*this, snapshot);
}

void BatchArguments::fill(std::span<const Record> batch, hindsight_call& call) {
  const OpKind kind = batch.front().step.call();
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Step& step = batch[i].step;
    writes_[i] = {step.key, step.value, step.kind == OpKind::erase ? 1 : 0};
    numbers_[i] = kind == OpKind::push_many ? step.value : step.key;
  }
  call.count = batch.size();
  if (kind == OpKind::write_batch) call.writes = writes_.data();
  if (kind == OpKind::multi_get) call.keys = numbers_.data();
  if (kind == OpKind::push_many) call.values = numbers_.data();
}

void keep_batch_results(std::span<Record> batch, int answer, Listing& listing, Lane& lane) {
  const bool lists = listing.operation != nullptr;
  for (std::size_t i = 0; i < batch.size(); ++i) {
    batch[i].answer =
        lists ? i < listing.length && listing.room[i].key != 0 : std::cmp_less(i, answer);
    if (lists) batch[i].step.value = batch[i].answer ? listing.room[i].value : 0;
  }
  batch.front().step.version = lists ? listing.close(lane) : static_cast<unsigned>(answer);
}

void Listing::show(void* listing, std::int64_t key, std::int64_t value) {
  Listing& self = *static_cast<Listing*>(listing);
  if (self.length == std::min<std::size_t>(self.room.size(), result_entry_limit))
    refuse_entry(self);
  self.room[self.length++] = {key, value};
}

}  // namespace hindsight
