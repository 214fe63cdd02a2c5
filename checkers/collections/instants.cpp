#include "checkers/collections/instants.hpp"

namespace hindsight {

void Instants::load(const History& history) {
  const std::vector<Operation>& operations = history.operations;
  calls_.clear();
  returns_.clear();
  calls_.reserve(operations.size());
  returns_.reserve(operations.size());
  for (std::uint32_t i = 0; i < operations.size(); ++i) {
    calls_.push_back({operations[i].call, i});
    if (!operations[i].pending) returns_.push_back({operations[i].ret, i});
  }
  sorter_.sort<&Stamp::time>(calls_);
  sorter_.sort<&Stamp::time>(returns_);

  ranges_.resize(operations.size());
  is_shared_.assign(history.initial.size() + operations.size() + 1, false);
  auto instant = static_cast<std::uint32_t>(history.initial.size());
  std::size_t called = 0;
  std::size_t returned = 0;
  for (const Stamp& call : calls_) {
    const std::size_t before = returned;
    for (; returned < returns_.size() && returns_[returned].time < call.time; ++returned)
      ranges_[returns_[returned].operation].last = instant;
    instant += returned > before ? 1 : 0;
    ranges_[call.operation].first = instant;
    if (++called - returned > 1) is_shared_[instant] = true;
  }
  for (; returned < returns_.size(); ++returned)
    ranges_[returns_[returned].operation].last = instant;
  end_ = instant + 1;
  for (std::uint32_t i = 0; returns_.size() < calls_.size() && i < operations.size(); ++i) {
    if (operations[i].pending) ranges_[i].last = end_;
  }
  constexpr std::size_t most_kept = 1U << 16U;
  if (operations.size() <= most_kept) return;
  calls_ = ScratchVector<Stamp>();
  returns_ = ScratchVector<Stamp>();
  sorter_ = TimeSorter<Stamp>();
}

bool may_seem_empty(const History& history, const Instants& instants, std::uint32_t operation) {
  const PromiseTable& promises = history.promises;
  return (promises.weak_empty && !instants.is_alone(operation)) ||
         (promises.any_empty &&
          history.atoms.as_string(history.operations[operation].thread) != closing_thread);
}

bool is_excused(const History& history, const Instants& instants, std::uint32_t operation) {
  const Operation& op = history.operations[operation];
  const PromiseTable& promises = history.promises;
  if (history.model->signature(op.kind).is_batch()) return false;
  if (op.result == Atom::no)
    return (promises.capacity == 0 || promises.weak_full) && !instants.is_alone(operation);
  if (op.result == Atom::null) return may_seem_empty(history, instants, operation);
  return op.result == Atom::missing && op.value == Atom::missing &&
         !(op.pending && history.model->signature(op.kind).writes());
}

}  // namespace hindsight
