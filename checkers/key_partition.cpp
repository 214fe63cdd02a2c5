#include "checkers/key_partition.hpp"

#include <utility>

#include "checkers/huge_pages.hpp"
#include "checkers/models/guarded_write.hpp"

namespace hindsight {

void KeyPartition::count(const History& history, Slice& slice) {
  slice.index.reset();
  slice.tallies.clear();
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    const Operation& op = history.operations[i];
    const std::uint32_t number = slice.index.add(op.key);
    if (number == slice.tallies.size()) slice.tallies.emplace_back();
    tally_of_operation()[i] = number;
    ++slice.tallies[number].count;
    slice.tallies[number].traits |= traits_of(op);
  }
}

void KeyPartition::lay_out(const History& history, std::span<Slice> slices) {
  // The first slice's index grows into that of the whole history.
  AtomIndex& all = slices[0].index;
  keys_.clear();
  ends_.clear();
  for (Slice& slice : slices) {
    for (std::uint32_t i = 0; i < slice.tallies.size(); ++i) {
      Tally& tally = slice.tallies[i];
      tally.key = &slice.index == &all ? i : all.add(slice.index[i]);
      if (tally.key == keys_.size()) {
        keys_.push_back({&history, slice.index[i]});
        ends_.push_back(0);
      }
      keys_[tally.key].traits |= tally.traits;
      ends_[tally.key] += tally.count;
    }
  }
  // ends_ holds each key's count, then its start, and finally its end.
  std::uint32_t start = 0;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    keys_[i].indices = {grouped() + start, ends_[i]};
    const std::uint32_t count = std::exchange(ends_[i], start);
    start += count;
  }
  for (Slice& slice : slices) {
    for (Tally& tally : slice.tallies) {
      tally.next = ends_[tally.key];
      ends_[tally.key] += tally.count;
    }
  }
  for (const Entry& entry : history.initial) {
    const std::uint32_t key = all.find(entry.key);
    if (key != AtomIndex::none) keys_[key].initial = &entry;
  }
}

void KeyPartition::scatter(Slice& slice) {
  for (std::size_t i = slice.begin; i < slice.end; ++i) {
    grouped()[slice.tallies[tally_of_operation()[i]].next++] = static_cast<std::uint32_t>(i);
  }
}

std::span<const KeyHistory> KeyPartition::split(const History& history, const Spread& spread) {
  constexpr std::size_t shortest_slice = 16384;
  operations_ = history.operations.size();
  if (operations_ > capacity_) {
    capacity_ = std::max(operations_, capacity_ + capacity_ / 2);
    storage_ = std::make_unique_for_overwrite<std::uint32_t[]>(2 * capacity_);
    prefer_huge_pages(storage_.get(), 2 * capacity_ * sizeof(std::uint32_t));
  }
  const std::size_t width =
      spread.run ? std::clamp<std::size_t>(operations_ / shortest_slice, 1, spread.width) : 1;
  slices_.resize(width);
  for (std::size_t i = 0; i < width; ++i) {
    slices_[i].begin = i == 0 ? 0 : slices_[i - 1].end;
    slices_[i].end = i + 1 == width ? operations_ : operations_ / width * (i + 1);
  }
  const auto for_each_slice = [&](const auto& action) {
    if (width == 1) return action(slices_[0]);
    spread.run(width, [&](std::size_t index, std::size_t /*lane*/) { action(slices_[index]); });
  };
  for_each_slice([&](Slice& slice) { count(history, slice); });
  lay_out(history, slices_);
  for_each_slice([&](Slice& slice) { scatter(slice); });
  return keys_;
}

std::size_t KeyPartition::bytes() const {
  std::size_t bytes =
      keys_.size() * sizeof(KeyHistory) + (2 * operations_ + ends_.size()) * sizeof(std::uint32_t);
  for (const Slice& slice : slices_) {
    bytes += slice.index.bytes() + slice.tallies.size() * sizeof(Tally);
  }
  return bytes;
}

}  // namespace hindsight
