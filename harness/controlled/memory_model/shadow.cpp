#include "harness/controlled/memory_model/shadow.hpp"

#include <utility>

namespace hindsight {

void Shadow::clear() {
  if (cells_.size() > 1) filter_.clear();
  words_.clear();
  cells_.resize(1);
  unused_ = history_count_ = 0;
}

void Shadow::forget(Range memory) {
  words_.drain(memory, [this](std::uint32_t i) {
    while (i != 0) i = std::exchange(cells_[i].next, std::exchange(unused_, i));
  });
}

Shadow::Cell& Shadow::cell_at(std::uintptr_t word, std::uint8_t bytes) {
  std::uint32_t& first = words_[word];
  for (std::uint32_t i = first; i != 0; i = cells_[i].next) {
    if (cells_[i].bytes == bytes) return cells_[i];
  }
  filter_.add(word);
  auto index = static_cast<std::uint32_t>(cells_.size());
  if (unused_ == 0) {
    cells_.emplace_back();
  } else {
    index = std::exchange(unused_, cells_[unused_].next);
    cells_[index] = {};
  }
  Cell& cell = cells_[index];
  cell.next = std::exchange(first, index);
  cell.bytes = bytes;
  return cell;
}

void Shadow::publish(Range range, const Clock* news, bool replaces) {
  for_each_word(range, [&](std::uintptr_t word, std::uint8_t bytes) {
    if (news == nullptr && (!replaces || words_[word] == 0)) return;
    Clock& published = cell_at(word, bytes).published;
    if (replaces) published.clear();
    if (news != nullptr) published.join(*news);
  });
}

StoreHistory& Shadow::start_history(Range object) {
  std::uint16_t index = most_histories;
  for_each_word(object, [&](std::uintptr_t word, std::uint8_t bytes) {
    Cell& cell = cell_at(word, bytes);
    if (index == most_histories) {
      const bool is_free = cell.history < history_count_ && histories_[cell.history].stores.empty();
      index = is_free ? cell.history : history_count_++;
    }
    cell.history = index;
  });
  StoreHistory& history = index < histories_.size() ? histories_[index] : histories_.emplace_back();
  history.object = object;
  history.stores.clear();
  return history;
}

}  // namespace hindsight
