// The loop that calls a structure and records what it did.
#pragma once

#include <hindsight/plugin.h>

#include <algorithm>
#include <utility>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/base/control.hpp"
#include "harness/worker/executors/stamps.hpp"

namespace hindsight {

inline constexpr std::size_t all_calls = ~std::size_t{0};

/// Those that one thread holds, from slot 1. Null where it has none.
using Snapshots = std::array<void*, snapshot_limit>;

/// An instance, and one thread's way into it.
struct Callee {
  decltype(hindsight_structure::apply) apply = nullptr;
  void* instance = nullptr;
  decltype(hindsight_structure::maintain) maintain = nullptr;  ///< Or null.
  Snapshots* snapshots = nullptr;

  void maintain_after(const Step& step) const {
    if (step.then_maintains && maintain != nullptr) maintain(instance);
  }

  /// Releases, with no record, any snapshot that is in the step's way, and gives the call the one
  /// that it uses. False if the thread does not hold that, as after a set-up that was cut short.
  bool prepare_snapshots(const Step& step, hindsight_call& call) const;
  void keep_snapshot(const Step& step, const hindsight_call& call) const;
  void release_snapshots() const;
};

/// Where one call's list goes.
struct Listing {
  std::span<ShownEntry> room;  ///< What is left of its lane's.
  std::size_t length = 0;
  const Signature* operation = nullptr;

  void open(CallRecord& calls, const Lane& lane, const Signature& called) {
    const std::span<ShownEntry> all = calls.listings(lane);
    *this = {all.subspan(std::min<std::size_t>(lane.listed, all.size())), 0, &called};
  }
  /// Returns the list's number.
  std::int64_t close(Lane& lane) {
    const std::size_t listed = std::exchange(*this, {}).length;
    return list_number(std::exchange(lane.listed, lane.listed + listed), listed);
  }

  /// For hindsight_call. Past a limit it ends the worker, since a result is never cut.
  static void show(void* listing, std::int64_t key, std::int64_t value);
};

/// What a batch is given. It lives on its thread's stack, where reading it is no step.
class BatchArguments {  // NOLINT(cppcoreguidelines-pro-type-member-init): `fill` sets what is used
 public:
  void fill(std::span<const Record> batch, hindsight_call& call);

 private:
  std::array<hindsight_write, batch_limit> writes_;
  std::array<std::int64_t, batch_limit> numbers_;
};

/// Leaves the batch's number in its first record, and in each what a single call would have left.
void keep_batch_results(std::span<Record> batch, int answer, Listing& listing, Lane& lane);

template <class Stamps>
[[gnu::always_inline]] inline int stamped_call(const Callee& callee, Lane& lane, Record& record,
                                               std::uint32_t progress, std::uint64_t code,
                                               hindsight_call& call) {
  record.call = Stamps::call();
  lane.progress.store(progress + 1, std::memory_order_release);
  const int answer = callee.apply(callee.instance, code, &call);
  record.ret = Stamps::ret();
  return answer;
}

/// Returns the lane's progress after it.
template <class Stamps>
[[gnu::noinline]] std::uint32_t record_batch(const Callee& callee, CallRecord& calls, Lane& lane,
                                             std::uint32_t progress) {
  const std::span<Record> batch = first_call(calls.records(lane).subspan(progress / 2));
  const Signature& operation = structure_operation(batch.front().step.call());
  Listing listing;
  if (operation.returns_list()) listing.open(calls, lane, operation);
  hindsight_call call{.show_ = Listing::show, .listing_ = &listing};
  BatchArguments arguments;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  arguments.fill(batch, call);
  const int answer =
      stamped_call<Stamps>(callee, lane, batch.front(), progress, operation.abi_code, call);
  keep_batch_results(batch, answer, listing, lane);
  progress += static_cast<std::uint32_t>(2 * batch.size());
  lane.progress.store(progress, std::memory_order_release);
  callee.maintain_after(batch.back().step);
  return progress;
}

/// Leaves what a call other than a batch found in its step.
[[gnu::always_inline]] inline void keep_findings(const Signature& operation,
                                                 const hindsight_call& call, Step& step) {
  step.*found_field(operation) = operation.result == ResultType::least_key ? call.key : call.value;
  step.version = call.version;
}

/// Makes a call that is no batch, but leaves the lane's progress to the caller. False if it could
/// not.
template <class Stamps>
[[gnu::always_inline]] inline bool record_call(const Callee& callee, CallRecord& calls, Lane& lane,
                                               Record& record, std::uint32_t progress,
                                               Listing& listing) {
  Step& step = record.step;
  // A structure that writes out of bounds may have changed the kind.
  const Signature& operation =
      structure_operation(std::min(step.kind, callable_operations.back().kind));
  hindsight_call call{step.key,    step.expect,   step.value, step.version,
                      step.expect, Listing::show, &listing};
  const bool finds = finds_number(operation);
  if (finds) {  // an earlier round's findings may be there
    (operation.takes_value() ? call.expect : call.value) = 0;
    if (!operation.takes_version) call.version = 0;
  }
  const bool is_of_store = step.snapshot != 0 || step.kind == OpKind::reopen;
  if (is_of_store && !callee.prepare_snapshots(step, call)) [[unlikely]]
    return false;
  const bool may_list = operation.returns_list() || step.kind >= own_kind(0);
  if (may_list) listing.open(calls, lane, operation);

  record.answer =
      stamped_call<Stamps>(callee, lane, record, progress, operation.abi_code, call) != 0;

  if (may_list && (operation.returns_list() || listing.length > 0))
    call.value = listing.close(lane);
  if (finds) keep_findings(operation, call, step);
  if (step.snapshot != 0) [[unlikely]]
    callee.keep_snapshot(step, call);
  return true;
}

/// Runs a lane until it ends or the shared record's request reaches `stop_at`. Writes only to that
/// lane and its records, so it adds no ordering between threads. Whenever the process dies, the
/// lane's progress says which records can be believed.
///
/// It goes on from the lane's progress, and makes at most `most` calls.
template <class Stamps>
void record_lane(Callee callee, SharedRecord& shared, Lane& lane, Stop stop_at,
                 std::size_t most = all_calls) {
  const std::atomic<Stop>& stop = shared.stop();
  const StructureCode structure;
  std::uint32_t progress = lane.progress.load(std::memory_order_relaxed);
  const std::span<Record> records = shared.calls().records(lane);
  if (progress == 0) lane.listed = 0;
  Listing listing;
  for (; progress / 2 < records.size() && most > 0; --most) {
    if (stop.load(std::memory_order_relaxed) >= stop_at && !lane.must_finish) return;
    Record& record = records[progress / 2];
    if (record.step.batch != 0) [[unlikely]] {
      progress = record_batch<Stamps>(callee, shared.calls(), lane, progress);
      continue;
    }
    if (!record_call<Stamps>(callee, shared.calls(), lane, record, progress, listing)) return;
    lane.progress.store(progress += 2, std::memory_order_release);
    if (!record.answer && lane.drains) return;
    callee.maintain_after(record.step);
  }
}

}  // namespace hindsight
