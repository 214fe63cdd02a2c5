#include "checkers/multikey/projection.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "checkers/multikey/cache_rules.hpp"
#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {
namespace {

Operation part_of(const Operation& whole, OpKind kind, Atom key, Atom result) {
  return {.call = whole.call,
          .ret = whole.ret,
          .thread = whole.thread,
          .key = key,
          .result = result,
          .line = whole.line,
          .kind = kind,
          .pending = whole.pending};
}

/// Calls `visit` with each key in the result of a multi-key operation.
template <class Visitor>
void for_each_key_returned(const History& history, const Operation& op, const Visitor& visit) {
  if (!is_datum(op.result)) return;
  const ResultType type = history.model->signature(op.kind).result;
  if (type == ResultType::least_key) visit(op.result);
  if (type != ResultType::entries) return;
  for (const ListedEntry& entry : history.lists[op.result]) visit(entry.key);
}

/// Likewise with each that it is given, but for bounds.
template <class Visitor>
void for_each_key_given(const History& history, const Operation& op, const Visitor& visit) {
  const Extent extent = history.model->signature(op.kind).extent;
  if (extent == Extent::key) visit(op.key);
  if (extent != Extent::listed) return;
  for (const ListedEntry& entry : history.lists[op.batch()]) visit(entry.key);
}

}  // namespace

Projection::Key& Projection::key_for(Atom atom) {
  const std::uint32_t number = numbers_.add(atom);
  return number < keys_.size() ? keys_[number] : keys_.emplace_back(Key{atom});
}

void Projection::gather_keys() {
  multikey_.clear();
  numbers_.reset(partition_->size());
  keys_.clear();
  // The partition has filed each multi-key operation under its bound, or under no key.
  std::vector<std::uint32_t>& bounds = ranks_;
  const std::vector<Operation>& operations = history_->operations;
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    if (multikey_kinds.has(operations[i].kind)) multikey_.push_back(i);
  }
  for (const std::uint32_t origin : multikey_) key_for(operations[origin].key);
  bounds.assign(keys_.size(), 0);
  for (const std::uint32_t origin : multikey_) ++bounds[numbers_.find(operations[origin].key)];
  for (std::uint32_t key = 0; key < partition_->size(); ++key) {
    const std::uint32_t number = numbers_.find(partition_->atom_of(key));
    const bool is_only_a_bound =
        number < bounds.size() && bounds[number] == partition_->operations_on(key);
    if (!is_only_a_bound) key_for(partition_->atom_of(key)).in_partition = key;
  }
  for (const Entry& entry : history_->initial) key_for(entry.key).initial = &entry;
  std::erase_if(multikey_, [&](std::uint32_t origin) {
    return operations[origin].pending && only_observes(*history_->model, operations[origin]);
  });
  snapshots_.clear();
  for (const std::uint32_t origin : multikey_) {
    const Operation& op = operations[origin];
    const auto keep = [&](Atom key) { key_for(key).visits_end = 1; };
    for_each_key_given(*history_, op, keep);
    for_each_key_returned(*history_, op, keep);
    if (op.kind == OpKind::snapshot) snapshots_[op.snapshot()] = origin;
  }
  std::erase_if(keys_, [](const Key& key) {
    return key.in_partition == none && key.initial == nullptr && key.visits_end == 0;
  });

  std::ranges::sort(
      keys_, [&](const Key& a, const Key& b) { return history_->atoms.less(a.atom, b.atom); });
  ranks_.assign(numbers_.size(), none);
  for (std::uint32_t rank = 0; rank < keys_.size(); ++rank)
    ranks_[numbers_.find(keys_[rank].atom)] = rank;
}

std::uint32_t Projection::instant_of(std::uint32_t origin) const {
  const Operation& op = history_->operations[origin];
  if (history_->model->signature(op.kind).snapshot != SnapshotUse::reads) return origin;
  return snapshots_.at(op.snapshot());
}

bool Projection::is_exact() const {
  return std::ranges::all_of(lanes_, &Lane::is_exact);
}

std::pair<std::size_t, std::size_t> Projection::reach_of(const Operation& op) const {
  const AtomTable& atoms = history_->atoms;
  const Signature& signature = history_->model->signature(op.kind);
  const auto count_while = [&](const auto& holds) {
    return static_cast<std::size_t>(std::ranges::partition_point(keys_, holds, &Key::atom) -
                                    keys_.begin());
  };
  const auto count_below = [&](Atom bound) {
    return count_while([&](Atom key) { return atoms.less(key, bound); });
  };
  if (signature.result == ResultType::count || signature.extent == Extent::store) return {0, 0};
  std::size_t first = 0;
  std::size_t end = keys_.size();
  if (signature.extent == Extent::key || signature.is_batch()) {
    std::swap(first, end);
    for_each_key_given(*history_, op, [&](Atom key) {
      first = std::min(first, number_of(key));
      end = std::max(end, number_of(key) + 1);
    });
  } else if (signature.takes_key()) {
    first = count_below(op.key);
  } else if (op.key != Atom::missing) {
    first = count_while([&](Atom key) { return atoms.compare_to_group(key, op.key) < 0; });
    end = count_while([&](Atom key) { return atoms.compare_to_group(key, op.key) <= 0; });
  }
  if (signature.takes_range()) end = count_below(op.range_end());
  if (signature.result == ResultType::least_key && is_datum(op.result))
    end = number_of(op.result) + 1;
  return {first, std::max(first, end)};
}

template <class Visitor>
void Projection::for_each_reach(const Operation& op, const Visitor& visit) const {
  const auto visit_one = [&](Atom key) { visit(number_of(key), number_of(key) + 1); };
  if (history_->model->signature(op.kind).is_batch())
    return for_each_key_given(*history_, op, visit_one);
  if (const auto [first, end] = reach_of(op); first < end) visit(first, end);
  if (history_->promises.best_effort.has(op.kind)) for_each_key_returned(*history_, op, visit_one);
}

void Projection::add_batch_visits(std::uint32_t origin) {
  const Operation& op = history_->operations[origin];
  std::uint32_t place = 0;
  for_each_key_given(*history_, op, [&](Atom key) {
    visits_[keys_[number_of(key)].visits_end++] = {origin, place++};
  });
  if (!malformation_ && op.result != Atom::missing && history_->lists[op.result].size() != place)
    malformation_ = {Malformation::Kind::wrong_length, origin};
}

void Projection::add_visits(std::uint32_t origin) {
  const Operation& op = history_->operations[origin];
  if (history_->model->signature(op.kind).is_batch()) return add_batch_visits(origin);
  const auto [first, end] = reach_of(op);
  for (std::size_t key = first; key < end; ++key) visits_[keys_[key].visits_end++] = {origin, none};

  const bool ascends = history_->model->signature(op.kind).takes_range();
  std::uint32_t place = 0;
  std::size_t before = 0;
  for_each_key_returned(*history_, op, [&, first = first, end = end](Atom atom) {
    using enum Malformation::Kind;
    if (malformation_) return;
    const std::size_t key = number_of(atom);
    if (key < first || key >= end) {
      malformation_ = {out_of_range, origin, atom};
    } else if (visits_[keys_[key].visits_end - 1].place == none) {
      visits_[keys_[key].visits_end - 1].place = place;
      if (ascends && key < before) malformation_ = {out_of_order, origin, atom, keys_[before].atom};
      before = key;
    } else if (history_->promises.best_effort.has(op.kind)) {
      visits_[keys_[key].visits_end++] = {origin, place};
      repeated_.push_back(key);
    } else {
      malformation_ = {shown_twice, origin, atom};
    }
    ++place;
  });
}

/// Only a key's parts show whether it was touched.
void Projection::check_repeats() {
  std::ranges::sort(repeated_);
  repeated_.erase(std::unique(repeated_.begin(), repeated_.end()), repeated_.end());
  for (const std::size_t key : repeated_) {
    if (malformation_) return;
    lanes_.front().stray_repeat = none;
    history_of(key);
    if (const std::uint32_t origin = lanes_.front().stray_repeat; origin != none)
      malformation_ = {Malformation::Kind::shown_twice, origin, keys_[key].atom};
  }
}

bool Projection::load(const History& history, KeyPartition& partition, std::size_t lanes,
                      std::size_t most_bytes) {
  history_ = &history;
  partition_ = &partition;
  malformation_.reset();
  visits_.clear();
  repeated_.clear();
  gather_keys();

  // `visits_end` first holds how many more operations reach a key than reach the one before it.
  for (Key& key : keys_) key.visits_end = 0;
  for (const std::uint32_t origin : multikey_) {
    for_each_reach(history.operations[origin], [&](std::size_t first, std::size_t end) {
      ++keys_[first].visits_end;
      if (end < keys_.size()) --keys_[end].visits_end;
    });
  }
  std::size_t visits = 0;
  std::size_t reaching = 0;
  std::size_t longest = 0;
  for (std::size_t key = 0; key < keys_.size(); ++key) {
    reaching += keys_[key].visits_end;
    keys_[key].first_visit = keys_[key].visits_end = visits;
    visits += reaching;
    longest = std::max(longest, operations_on(key) + reaching);
  }
  const std::size_t lane_bytes = longest * (sizeof(Operation) + sizeof(Write) + 2 * sizeof(Part));
  if (bytes() + visits * sizeof(Visit) + lanes * lane_bytes > most_bytes) return false;
  visits_.resize(visits);
  for (const std::uint32_t origin : multikey_) add_visits(origin);

  lanes_.resize(lanes);
  for (Lane& lane : lanes_) {
    lane.history.model = history.model;
    lane.history.atoms = history.atoms;
    lane.is_exact = true;
  }
  check_repeats();
  return true;
}

std::uint32_t Projection::operations_on(std::size_t key) const {
  const Key& found = keys_[key];
  const std::uint32_t own =
      found.in_partition == none ? 0 : partition_->operations_on(found.in_partition);
  return std::max(1U, own + static_cast<std::uint32_t>(visits_to(found).size()));
}

void Projection::Lane::add(const Operation& op, Part part) {
  history.operations.push_back(op);
  parts.push_back(part);
}

void Projection::Lane::note_write(const Operation& op, const Signature& signature) {
  const Atom value = signature.effect == Effect::removes ? Atom::null : stored_value(op.value);
  (op.pending ? pending_writes : writes).push_back({op.call, op.ret, op.ret, value});
}

void Projection::Lane::restate_for_cache(const Entry* initial) {
  doubts.clear();
  hindsight::restate_for_cache(history.operations, initial, doubts);
  for (const std::uint32_t number : doubts) parts.push_back(parts[number]);
  is_exact = is_exact && doubts.empty();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Operation& op = history.operations[i];
    if (op.pending && only_observes(*history.model, op)) continue;
    history.operations[kept] = op;
    parts[kept++] = parts[i];
  }
  history.operations.resize(kept);
  parts.resize(kept);
}

/// `called` is how many of `writes` were called by the read's return.
bool Projection::Lane::was_giving(const Operation& read, std::size_t called) const {
  const auto gives = [&](const Write& write) {
    return read.kind == OpKind::get ? write.value == read.result : write.value != Atom::null;
  };
  for (; called > 0 && writes[called - 1].latest_return >= read.call; --called) {
    if (writes[called - 1].ret >= read.call && gives(writes[called - 1])) return true;
  }
  return std::ranges::any_of(
      pending_writes, [&](const Write& write) { return write.call <= read.ret && gives(write); });
}

void Projection::add_writes(const Key& key, Lane& lane) const {
  for (const Visit& visit : visits_to(key)) {
    const Operation& op = history_->operations[visit.origin];
    const Signature& signature = history_->model->signature(op.kind);
    const bool takes_one = signature.result == ResultType::least_key;
    if (!signature.writes() || (takes_one && !op.pending && visit.place == none)) continue;
    Part::Role role = history_->promises.weak.has(op.kind) ? Part::Role::free : Part::Role::linked;
    if (takes_one && op.pending) role = Part::Role::guess;
    const bool took_it = takes_one && visit.place != none;
    Operation part = part_of(op, OpKind::erase, key.atom, took_it ? Atom::yes : Atom::missing);
    if (signature.is_batch() && history_->lists[op.batch()][visit.place].value != Atom::null) {
      part.kind = OpKind::put;
      part.value = history_->lists[op.batch()][visit.place].value;
    }
    lane.add(part, {visit.origin, role});
    lane.note_write(part, history_->model->signature(part.kind));
  }
}

std::optional<Operation> Projection::read_by(Visit visit, Atom key) const {
  const Operation& op = history_->operations[visit.origin];
  const Signature& signature = history_->model->signature(op.kind);
  const bool found = visit.place != none;
  if (op.result == Atom::missing || (found && signature.writes())) return std::nullopt;
  if (signature.result == ResultType::least_key || history_->model->holds == Holds::presence)
    return part_of(op, OpKind::contains, key, boolean_atom(found));
  Operation read = part_of(op, OpKind::get, key, signature.returns_list() ? Atom::null : op.result);
  if (found) {
    const ListedEntry& item = history_->lists[op.result][visit.place];
    read.result = signature.is_batch() ? item.key : item.value;
  }
  const Operation& instant = history_->operations[instant_of(visit.origin)];
  read.call = instant.call;
  read.ret = instant.ret;
  return read;
}

void Projection::add_reads(const Key& key, Lane& lane) const {
  std::vector<Write>& writes = lane.writes;
  if (!std::ranges::is_sorted(writes, {}, &Write::call))
    std::ranges::sort(writes, {}, &Write::call);
  for (std::size_t i = 1; i < writes.size(); ++i)
    writes[i].latest_return = std::max(writes[i].ret, writes[i - 1].latest_return);
  Time first_pending = latest_time;
  for (const Write& write : lane.pending_writes)
    first_pending = std::min(first_pending, write.call);

  // Reads between the same two writes see the same state, so a run of like ones needs only one.
  std::optional<std::tuple<std::size_t, OpKind, Atom>> last_untouched;
  std::uint32_t last_origin = none;
  for (const Visit& visit : visits_to(key)) {
    const std::optional<Operation> read = read_by(visit, key.atom);
    if (!read) continue;
    const OpKind kind = history_->operations[visit.origin].kind;
    const bool is_batch = kind == OpKind::multi_get;
    const bool repeats = std::exchange(last_origin, visit.origin) == visit.origin && !is_batch;
    const auto called = static_cast<std::size_t>(
        std::ranges::upper_bound(writes, read->ret, {}, &Write::call) - writes.begin());
    const bool is_touched = (called > 0 && writes[called - 1].latest_return >= read->call) ||
                            (!lane.pending_writes.empty() && first_pending <= read->ret);
    if (!is_touched) {
      if (repeats) lane.stray_repeat = visit.origin;
      const std::tuple like(called, read->kind, read->result);
      if (std::exchange(last_untouched, like) != like) lane.add(*read, {visit.origin});
    } else if (!history_->promises.weak.has(kind)) {
      lane.add(*read, {visit.origin, Part::Role::linked});
    } else if (is_batch || (visit.place != none && !lane.was_giving(*read, called))) {
      lane.add(*read, {visit.origin});
    }
  }
}

KeyHistory Projection::history_of(std::size_t key, std::size_t lane_number) {
  const Key& found = keys_[key];
  Lane& lane = lanes_[lane_number];
  lane.history.operations.clear();
  lane.parts.clear();
  lane.writes.clear();
  lane.pending_writes.clear();
  if (found.in_partition != none) {
    const KeyHistory own = partition_->history_of(found.in_partition, lane_number);
    if (!is_reached(key) && (own.traits & beyond_one_key) == 0 && !history_->promises.is_cache()) {
      for (const std::uint32_t origin : own.indices) lane.parts.push_back({origin});
      return own;
    }
    own.for_each([&](std::uint32_t number, const Operation& op) {
      const Signature& signature = history_->model->signature(op.kind);
      if (signature.is_multikey()) return;
      lane.add(op, {own.indices[number]});
      if (signature.writes()) lane.note_write(op, signature);
    });
  }
  add_writes(found, lane);
  add_reads(found, lane);
  if (history_->promises.is_cache()) lane.restate_for_cache(found.initial);

  std::uint8_t traits = 0;
  for (const Operation& op : lane.history.operations) traits |= traits_of(op);
  while (lane.indices.size() < lane.parts.size())
    lane.indices.push_back(static_cast<std::uint32_t>(lane.indices.size()));
  return {&lane.history, found.atom, found.initial,
          std::span(lane.indices).first(lane.parts.size()), traits};
}

std::size_t Projection::bytes() const {
  return numbers_.bytes() + keys_.size() * sizeof(Key) + visits_.size() * sizeof(Visit) +
         (multikey_.size() + ranks_.size()) * sizeof(std::uint32_t);
}

}  // namespace hindsight
