#include "checkers/key_partition.hpp"

#include <utility>

namespace hindsight {

std::size_t KeyPartition::slot_of(Atom key) const {
  std::uint64_t hash = static_cast<std::uint64_t>(key) * 0x9E3779B97F4A7C15U;
  hash = (hash ^ (hash >> 32U)) * 0xBF58476D1CE4E5B9U;
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = (hash >> 32U) & mask;
  while (slots_[slot] != 0 && keys_[slots_[slot] - 1].key != key) slot = (slot + 1) & mask;
  return slot;
}

std::uint32_t KeyPartition::index_of(Atom key) {
  std::uint32_t& slot = slots_[slot_of(key)];
  if (slot != 0) return slot - 1;
  keys_.push_back({key, nullptr, {}});
  ends_.push_back(0);
  const auto count = static_cast<std::uint32_t>(keys_.size());
  slot = count;
  if (keys_.size() * 2 > slots_.size()) {
    slots_.assign(slots_.size() * 4, 0);
    for (std::uint32_t i = 0; i < count; ++i) slots_[slot_of(keys_[i].key)] = i + 1;
  }
  return count - 1;
}

std::span<const KeyHistory> KeyPartition::split(const History& history) {
  constexpr std::size_t first_size = 32;
  keys_.clear();
  ends_.clear();
  key_of_operation_.clear();
  key_of_operation_.reserve(history.operations.size());
  slots_.assign(first_size, 0);

  // A counting sort: ends_ holds each key's count, then its start, and finally its end.
  for (const Operation& op : history.operations) {
    key_of_operation_.push_back(index_of(op.key));
    ++ends_[key_of_operation_.back()];
  }
  grouped_.resize(history.operations.size());
  std::uint32_t start = 0;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    keys_[i].operations = std::span(grouped_).subspan(start, ends_[i]);
    const std::uint32_t count = std::exchange(ends_[i], start);
    start += count;
  }
  for (std::size_t i = 0; i < grouped_.size(); ++i) {
    grouped_[ends_[key_of_operation_[i]]++] = &history.operations[i];
  }

  for (const Entry& entry : history.initial) {
    const std::uint32_t slot = slots_[slot_of(entry.key)];
    if (slot != 0) keys_[slot - 1].initial = &entry;
  }
  return keys_;
}

std::size_t KeyPartition::bytes() const {
  return keys_.size() * sizeof(KeyHistory) + grouped_.size() * sizeof(void*) +
         (slots_.size() + key_of_operation_.size() + ends_.size()) * sizeof(std::uint32_t);
}

}  // namespace hindsight
