#include "harness/common/protocol/transcript.hpp"

#include <algorithm>
#include <limits>

#include "checkers/models/users_object.hpp"

namespace hindsight {

Transcript::Transcript(const Capabilities& can)
    : can_(can), history_{.model = can.model, .promises = can.promises} {
  renew_atoms();
}

void Transcript::renew_atoms() {
  history_.atoms = {};
  setup_thread_ = history_.atoms.string(setup_thread);
  closing_thread_ = history_.atoms.string(closing_thread);
}

void Transcript::collect(const CallRecord& calls, const Lane& lane, std::uint32_t thread) {
  const std::span<const Record> records = calls.records(lane);
  const std::size_t progress = lane.progress.load(std::memory_order_acquire);
  for (std::size_t i = 0; i < records.size() && 2 * i < progress; i += calls_.back().records.size())
    calls_.push_back(
        {records[i].call, first_call(records.subspan(i)), &lane, thread, 2 * i + 1 == progress});
}

/// Each lane is in order of call already, so merging neighbours beats sorting.
void Transcript::merge_clients() {
  merged_.resize(calls_.size());
  while (run_ends_.size() > 1) {
    std::size_t start = 0;
    for (std::size_t run = 0; run < run_ends_.size(); run += 2) {
      const std::size_t middle = run_ends_[run];
      const std::size_t end = run_ends_[std::min(run + 1, run_ends_.size() - 1)];
      const Call* from = calls_.data();
      std::merge(from + start, from + middle, from + middle, from + end, merged_.data() + start,
                 [](const Call& a, const Call& b) { return a.time < b.time; });
      start = run_ends_[run / 2] = end;
    }
    run_ends_.resize((run_ends_.size() + 1) / 2);
    calls_.swap(merged_);
  }
}

Atom Transcript::result_of(const CallRecord& calls, const Call& call, const Signature& signature) {
  AtomTable& atoms = history_.atoms;
  const Record& record = call.records.front();
  if (!finds_number(signature)) return boolean_atom(record.answer);
  const std::int64_t found = record.step.*found_field(signature);
  if (signature.result == ResultType::count)
    return atoms.unsigned_integer(static_cast<std::uint64_t>(found));
  if (signature.result > ResultType::values)
    return whole_list(atoms, signature.result, calls.listing(*call.lane, found));
  if (signature.result != ResultType::entries)
    return record.answer || signature.adds_if_absent() || signature.waits ? atoms.integer(found)
                                                                          : Atom::null;
  for (const auto& [key, value] : calls.listing(*call.lane, found))
    history_.lists.append(
        {atoms.integer(key), can_.model->holds_copies() ? atoms.integer(value) : Atom::missing});
  return history_.lists.close();
}

void Transcript::add_batch(const CallRecord& calls, const Call& call, Operation& op) {
  AtomTable& atoms = history_.atoms;
  EntryLists& lists = history_.lists;
  for (const Record& record : call.records) {
    const Step& step = record.step;
    if (step.kind == OpKind::push) lists.append({atoms.integer(step.value)});
    if (step.kind == OpKind::get) lists.append({atoms.integer(step.key)});
    if (op.kind == OpKind::write_batch)
      lists.append({atoms.integer(step.key), step.adds() ? atoms.integer(step.value) : Atom::null});
  }
  op.expect = lists.close();
  if (op.kind == OpKind::pop_many) op.value = Atom{std::ssize(call.records)};
  if (call.pending || op.kind == OpKind::write_batch) return;
  const std::int64_t found = call.records.front().step.version;
  if (op.kind == OpKind::push_many) {
    op.result = atoms.integer(found);
    return;
  }
  for (const auto& [is_found, value] : calls.listing(*call.lane, found)) {
    if (is_found != 0 || op.kind == OpKind::multi_get)
      lists.append({is_found != 0 ? atoms.integer(value) : Atom::null});
  }
  op.result = lists.close();
}

/// They are numbered from 1, in the order that they were taken.
Atom Transcript::snapshot_of(const Step& step, std::uint32_t thread) {
  Atom& name = snapshots_[{thread, step.snapshot}];
  if (step.kind == OpKind::snapshot) name = Atom{++snapshots_taken_};
  lacks_snapshot_ = lacks_snapshot_ || name == Atom{0};
  return name;
}

void Transcript::append(const CallRecord& calls, const Call& call, Atom thread) {
  const Record& record = call.records.front();
  const Step& step = record.step;
  const Signature* found = can_.model->find(step.call());
  if (found == nullptr) return;  // the structure has overwritten the record
  const Signature& signature = *found;
  AtomTable& atoms = history_.atoms;

  Operation& op = history_.operations.emplace_back();
  op.call = record.call;
  op.ret = call.pending ? record.call : record.ret;
  op.thread = thread;
  op.kind = signature.kind;
  op.pending = call.pending;
  steps_ += call.records.size();
  if (signature.is_batch()) return add_batch(calls, call, op);
  if (signature.uses_snapshot()) op.value = snapshot_of(step, call.thread);
  if (signature.takes_key()) op.key = atoms.integer(step.key);
  if (signature.takes_expect() || signature.takes_range()) op.expect = atoms.integer(step.expect);
  if (signature.takes_value()) op.value = atoms.integer(step.value);
  if (signature.takes_version) op.version = step.version;
  if (signature.draws[0] != Draw::none) op.set_own_arguments({step.key, step.expect, step.version});
  if (call.pending || !can_.with_results.has(step.kind)) return;
  op.result = result_of(calls, call, signature);
  if (signature.result == ResultType::versioned_value && record.answer) op.version = step.version;
}

void Transcript::add_keys_reached(const Operation& op, const Contents& contents) {
  constexpr auto lowest = std::numeric_limits<std::int64_t>::min();
  constexpr auto highest = std::numeric_limits<std::int64_t>::max();
  const Signature& signature = can_.model->signature(op.kind);
  const AtomTable& atoms = history_.atoms;
  if (signature.extent == Extent::none) return;
  if (signature.batch == Batch::keys) {
    for (const ListedEntry& item : history_.lists[op.batch()])
      keys_.push_back(atoms.as_integer(item.key).value_or(0));
    return;
  }
  if (signature.extent == Extent::key) return keys_.push_back(atoms.as_integer(op.key).value_or(0));
  if (signature.result == ResultType::none) return;  // it matters only to keys that others see
  const Atom last = signature.result == ResultType::least_key ? op.result : op.range_end();
  const auto reached = contents.keys_between(atoms.as_integer(op.key).value_or(lowest),
                                             atoms.as_integer(last).value_or(highest));
  keys_.insert(keys_.end(), reached.begin(), reached.end());
}

void Transcript::start_from(const Contents& contents) {
  keys_.clear();
  for (const Operation& op : history_.operations) add_keys_reached(op, contents);
  std::ranges::sort(keys_);
  keys_.erase(std::unique(keys_.begin(), keys_.end()), keys_.end());
  AtomTable& atoms = history_.atoms;
  for (const std::int64_t key : keys_) {
    if (const Contents::Held* held = contents.find(key)) {
      history_.initial.push_back({atoms.integer(key),
                                  atoms.integer(std::max(held->value, smallest_datum)),
                                  held->version});
    }
  }
}

bool Transcript::read_calls(const CallRecord& calls, bool with_setup) {
  std::vector<Operation>& operations = history_.operations;
  const std::span<const Lane> lanes = calls.lanes();
  const auto append_alone = [&](const Lane& lane, Atom thread) {
    calls_.clear();
    collect(calls, lane, 0);
    for (const Call& call : calls_) append(calls, call, thread);
  };
  AtomTable& atoms = history_.atoms;
  history_.initial.clear();
  for (const auto& [key, value, version] : calls.initial())
    history_.initial.push_back({atoms.integer(key), atoms.integer(value), version});
  snapshots_.clear();
  steps_ = snapshots_taken_ = 0;
  lacks_snapshot_ = false;
  operations.clear();
  history_.lists.clear();
  if (with_setup) append_alone(lanes[setup_lane], setup_thread_);

  first_client_ = operations.size();
  calls_.clear();
  run_ends_.clear();
  for (std::uint32_t thread = 0; first_client_lane + thread < lanes.size(); ++thread) {
    collect(calls, lanes[first_client_lane + thread], thread);
    run_ends_.push_back(calls_.size());
  }
  merge_clients();
  for (const Call& call : calls_) append(calls, call, Atom{call.thread});

  first_closing_ = operations.size();
  append_alone(lanes[closing_lane], closing_thread_);
  return !lacks_snapshot_;
}

void Transcript::read(const CallRecord& calls, const Contents* after_setup) {
  // Very large keys and whole lists are new in most rounds, and the table never forgets one.
  constexpr std::size_t most_atom_bytes = 8192;
  if (history_.atoms.bytes() > most_atom_bytes) renew_atoms();
  std::vector<Operation>& operations = history_.operations;
  history_.promises.capacity = can_.promises.capacity;
  if (after_setup != nullptr && read_calls(calls, /*with_setup=*/false)) {
    held_values_.start(history_, steps_, calls.records(calls.lanes()[setup_lane]), can_);
    start_from(*after_setup);
  } else if (!read_calls(calls, /*with_setup=*/true)) {  // the structure has overwritten a record
    std::erase_if(operations, [&](const Operation& op) {
      return can_.model->signature(op.kind).uses_snapshot() && op.snapshot() == Atom{0};
    });
    first_client_ = first_closing_ = operations.size();
  }

  const Time origin = operations.empty() ? 0 : operations.front().call;
  for (Operation& op : operations) {
    op.call -= origin;
    op.ret -= origin;
  }
}

std::span<const Operation> Transcript::closing_reads() const {
  return std::span(history_.operations).subspan(first_closing_);
}

std::uint64_t Transcript::overlapped() const {
  // Strictly, so that a coarse clock's equal stamps do not pass for concurrency.
  const auto clients =
      std::span(history_.operations).subspan(first_client_, first_closing_ - first_client_);
  std::uint64_t count = 0;
  Time latest_return = std::numeric_limits<Time>::min();
  for (std::size_t i = 0; i < clients.size(); ++i) {
    const Operation& op = clients[i];
    const bool holds_next = i + 1 < clients.size() && clients[i + 1].call < op.ret;
    if (op.call < latest_return || holds_next) ++count;
    latest_return = std::max(latest_return, op.ret);
  }
  return count;
}

}  // namespace hindsight
