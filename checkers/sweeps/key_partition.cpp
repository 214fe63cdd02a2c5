#include "checkers/sweeps/key_partition.hpp"

#include <algorithm>
#include <utility>

#include "checkers/sweeps/guarded_write.hpp"

namespace hindsight {

template <bool has_traits>
void KeyPartition::sort_block(std::size_t block, Lane& lane) {
  constexpr std::size_t keys_in_cache = 4096;
  constexpr std::size_t lead = 16;
  const std::size_t begin = block * block_length;
  const auto operations = std::span(history_->operations)
                              .subspan(begin, std::min(block_length, offsets_.size() - begin));
  const std::size_t first_run = lane.runs.size();
  lane.numbers.resize(operations.size());
  for (std::size_t i = 0; i < operations.size(); ++i) {
    if (lane.tallies.size() > keys_in_cache && i + lead < operations.size()) {
      lane.index.prefetch(operations[i + lead].key);
    }
    const std::uint32_t number = lane.numbers[i] = lane.index.add(operations[i].key);
    Tally& tally =
        number < lane.tallies.size() ? lane.tallies[number] : lane.tallies.emplace_back();
    if (tally.in_block++ == 0) lane.runs.push_back({number});
    if constexpr (has_traits) tally.traits |= traits_of(operations[i]);
  }
  blocks_[block] = {&lane, first_run, lane.runs.size() - first_run};

  auto start = static_cast<std::uint32_t>(begin);
  for (Run& run : blocks_[block].runs()) {
    run.length = std::exchange(lane.tallies[run.key].in_block, start);
    start += run.length;
  }
  for (std::size_t i = 0; i < operations.size(); ++i) {
    offsets_[lane.tallies[lane.numbers[i]].in_block++] = static_cast<std::uint16_t>(i);
  }
  for (const Run& run : blocks_[block].runs()) lane.tallies[run.key].in_block = 0;
}

std::uint32_t KeyPartition::key_for(Lane& lane, std::uint32_t number) {
  // The first lane's index grows into that of the whole history.
  Lane& first = lanes_.front();
  const Atom atom = lane.index[number];
  if (&lane != &first) number = first.index.add(atom);
  Tally& tally =
      number < first.tallies.size() ? first.tallies[number] : first.tallies.emplace_back();
  if (tally.key == AtomIndex::none) {
    tally.key = static_cast<std::uint32_t>(keys_.size());
    keys_.push_back({atom});
  }
  return tally.key;
}

void KeyPartition::number_keys() {
  clear_with_room(keys_, lanes_.front().tallies.size());
  for (const Block& block : blocks_) {
    for (Run& run : block.runs()) {
      Tally& tally = block.lane->tallies[run.key];
      if (tally.key == AtomIndex::none) tally.key = key_for(*block.lane, run.key);
      run.key = tally.key;
      Key& key = keys_[run.key];
      key.operations += run.length;
      key.traits |= tally.traits;
      traits_ |= tally.traits;
      ++key.runs_end;
    }
  }
  const Lane& first = lanes_.front();
  for (const Entry& entry : history_->initial) {
    const std::uint32_t number = first.index.find(entry.key);
    if (number != AtomIndex::none) keys_[first.tallies[number].key].initial = &entry;
  }
}

void KeyPartition::group_runs() {
  // runs_end holds each key's count, then its start, and finally its end.
  std::uint32_t runs = 0;
  for (Key& key : keys_) runs += std::exchange(key.runs_end, runs);
  runs_by_key_.resize(runs);
  std::uint32_t start = 0;
  for (const Block& block : blocks_) {
    for (const Run& run : block.runs()) {
      runs_by_key_[keys_[run.key].runs_end++] = {start, run.length};
      start += run.length;
    }
  }
}

bool KeyPartition::split(const History& history, const Spread& spread, std::size_t most_bytes) {
  history_ = &history;
  traits_ = 0;
  offsets_.resize(history.operations.size());
  blocks_.resize((offsets_.size() + block_length - 1) / block_length);
  lanes_.resize(spread.width);
  for (Lane& lane : lanes_) {
    lane.index.reset();
    lane.tallies.clear();
    lane.runs.clear();
  }
  const std::size_t lanes_in_use = spread.run && blocks_.size() > 1 ? spread.width : 1;
  // Each lane gets an equal share. The sizes are upper bounds, for lists that are growing.
  const auto has_room = [&](const Lane& lane) {
    constexpr std::size_t bytes_per_key = 144;
    constexpr std::size_t always_affordable = std::size_t{64} << 10U;
    constexpr std::size_t bytes_per_run = 24;
    return (lane.tallies.size() * bytes_per_key + lane.runs.size() * bytes_per_run) *
               lanes_in_use <=
           std::max(most_bytes, always_affordable);
  };
  const auto sort_if_room = [&](std::size_t block, std::size_t lane) {
    if (!has_room(lanes_[lane])) return;
    if (history.model->has_guarded_writes) return sort_block<true>(block, lanes_[lane]);
    sort_block<false>(block, lanes_[lane]);
  };
  if (lanes_in_use > 1) {
    spread.run(blocks_.size(), sort_if_room);
  } else {
    for (std::size_t block = 0; block < blocks_.size(); ++block) sort_if_room(block, 0);
  }
  if (!std::ranges::all_of(lanes_, has_room)) {
    keys_.clear();
    return false;
  }
  number_keys();
  group_runs();
  return true;
}

KeyHistory KeyPartition::history_of(std::size_t key, std::size_t lane) {
  const Key& found = keys_[key];
  auto& indices = lanes_[lane].numbers;
  indices.resize(found.operations);
  auto next = indices.begin();
  for (auto run = key == 0 ? 0 : keys_[key - 1].runs_end; run < found.runs_end; ++run) {
    const auto [start, length] = runs_by_key_[run];
    const auto block_begin = static_cast<std::uint32_t>(start / block_length * block_length);
    for (const std::uint16_t offset : std::span(offsets_).subspan(start, length)) {
      *next++ = block_begin + offset;
    }
  }
  return {history_, found.atom, found.initial, indices, found.traits};
}

std::size_t KeyPartition::bytes() const {
  std::size_t bytes = offsets_.size() * sizeof(std::uint16_t) + keys_.size() * sizeof(Key) +
                      runs_by_key_.size() * (sizeof(PlacedRun) + sizeof(Run));
  for (const Lane& lane : lanes_) bytes += lane.index.bytes() + lane.tallies.size() * sizeof(Tally);
  return bytes;
}

}  // namespace hindsight
