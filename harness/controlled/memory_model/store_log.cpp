#include "harness/controlled/memory_model/store_log.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {

StoreLog::StoreLog() {
  stores_.reserve(most_pieces);
  pieces_.reserve(most_pieces);
}

void StoreLog::clear() {
  if (used_words_.empty()) return;
  for (Word* word : used_words_) *word = {};
  for (const Store& store : stores_) {
    Buffer& buffer = buffers_[store.task];
    buffer.stores.clear();
    buffer.drained = buffer.latest = buffer.last_release = 0;
    buffer.waits_for_another = false;
  }
  filter_.clear();
  used_words_.clear();
  stores_.resize(1);
  pieces_.resize(1);
}

StoreLog::Word& StoreLog::slot_for(std::uintptr_t address) {
  // Threads' stacks and large arrays are at round distances, so the high bits count too.
  std::size_t slot = (address / word_size + (address >> 15U) * 61) % words_.size();
  while (words_[slot].address != address && words_[slot].address != 0)
    slot = (slot + 1) % words_.size();
  return words_[slot];
}

StoreLog::Word& StoreLog::entry_for(std::uintptr_t address) {
  Word& word = slot_for(address);
  if (std::exchange(word.address, address) == 0) {
    used_words_.push_back(&word);
    filter_.add(address);
  }
  return word;
}

bool StoreLog::has_stores(Range range) {
  bool any = false;
  for_each_word(range, [&](std::uintptr_t word, std::uint8_t /*bytes*/) {
    any = any || find(word) != nullptr;
  });
  return any;
}

bool StoreLog::is_unchanged(Range range) {
  std::uint64_t changes = 0;
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t bytes) {
    Word* const word = find(address);
    if (word == nullptr) return;
    const std::uint64_t differences = (word->known ^ word_at(address)) & bits_of_bytes(bytes);
    changes |= differences & bits_of_bytes(word->known_bytes);
    word->known ^= differences;
    word->known_bytes |= bytes;
  });
  return changes == 0;
}

bool StoreLog::has_room_for_store() const {
  return std::max(pieces_.size(), used_words_.size()) + longest_write / word_size + 1 < most_pieces;
}

void StoreLog::add(Store store, Range range, const std::uint64_t* replaced) {
  Buffer& buffer = buffers_[store.task];
  const auto index = static_cast<std::uint16_t>(stores_.size());
  store.seen_by = std::uint64_t{1} << store.task % 64U;
  store.first_piece = static_cast<std::uint16_t>(pieces_.size());
  store.position = static_cast<std::uint16_t>(buffer.stores.size());
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t bytes) {
    Word& word = entry_for(address);
    walk(word, bytes, [&](const Store& older, const Piece& piece) {
      if (older.time == pending && older.task != store.task) buffer.waits_for_another = true;
      return (bytes & ~piece.bytes) != 0;
    });
    const std::uint64_t now = word_at(address);
    const auto piece = static_cast<std::uint16_t>(pieces_.size());
    pieces_.push_back({replaced != nullptr ? replaced[store.pieces] : now, index,
                       std::exchange(word.newest, piece), bytes});
    ++store.pieces;
    word.known ^= (word.known ^ now) & bits_of_bytes(bytes);
    word.known_bytes = replaced != nullptr ? word.known_bytes | bytes : word.known_bytes & ~bytes;
  });
  buffer.stores.push_back(index);
  stores_.push_back(store);
}

std::size_t StoreLog::count_overtakable(TaskId task, Range range, bool releases) {
  // Its own earlier stores would commit first, and they might take the others with them.
  if ((releases && buffers_[task].waits_for_another) || !has_room_for_store()) return 0;
  const std::uint8_t bytes = bytes_of_word(range.start & ~(word_size - 1), range);
  std::size_t count = 0;
  for_each_store(range, [&](const Store& store, const Piece& piece) {
    const bool may_pass = store.time == pending && !store.is_seen_by(task) && !store.is_update &&
                          store.pieces == 1 && piece.bytes == bytes;
    count += may_pass ? 1 : 0;
    return may_pass;
  });
  return count;
}

void StoreLog::overtake(Range range, std::size_t count) {
  const std::uintptr_t address = range.start & ~(word_size - 1);
  Word& word = slot_for(address);
  const std::uint16_t index = std::exchange(word.newest, pieces_[word.newest].older);
  Piece& piece = pieces_[index];
  walk(word, piece.bytes, [&](const Store& /*store*/, Piece& newer) {
    if (--count > 0) return true;
    const std::uint64_t newest = std::exchange(piece.replaced, newer.replaced);
    newer.replaced = word_at(address);
    word_at(address) = newest;
    word.known_bytes &= ~piece.bytes;
    piece.older = std::exchange(newer.older, index);
    return false;
  });
  commit(stores_.back());
}

StoreLog::Time StoreLog::read(TaskId task, Range range, std::size_t missed, bool acquires) {
  Time latest = 0;
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t bytes) {
    const Word* const word = find(address);
    if (word == nullptr) return;
    std::uint8_t left = bytes;
    walk(*word, bytes, [&](Store& store, const Piece& piece) {
      if (missed > 0) {
        --missed;
        ++store.times_missed;
        return true;
      }
      if ((left & piece.bytes) == 0) return true;
      // A thread reads its own store from its buffer, if that gives all that it asks for.
      const bool is_forwarded = store.task == task && (bytes & ~piece.bytes) == 0 &&
                                range.size <= word_size && !(acquires && store.is_update);
      if (!is_forwarded) {
        commit(store);
        latest = std::max(latest, store.time);
      }
      store.seen_by |= std::uint64_t{1} << task % 64U;
      left &= ~piece.bytes;
      return left != 0;
    });
  });
  return latest;
}

void StoreLog::commit(Store& store) {
  if (store.time != pending) return;
  if (store.releases) drain_before(buffers_[store.task], store.position);
  commit_in_buffer(store);
}

/// If it releases, its thread's earlier stores must have been committed.
void StoreLog::commit_in_buffer(Store& store) {
  if (store.time != pending) return;
  for (std::size_t index = store.first_piece; index < store.first_piece + store.pieces; ++index) {
    std::uint8_t left = pieces_[index].bytes;
    for (std::uint16_t older = pieces_[index].older; older != 0 && left != 0;) {
      const Piece& piece = pieces_[older];
      if ((piece.bytes & left) != 0) commit(stores_[piece.store]);
      left &= ~piece.bytes;
      older = piece.older;
    }
  }
  buffers_[store.task].latest = store.time = ++now_;
}

/// Between two stores that release, the newest goes first. Another thread can then see it and still
/// miss the older ones.
void StoreLog::drain_before(Buffer& buffer, std::size_t end) {
  while (buffer.drained < end) {
    const std::size_t start = buffer.drained;
    std::size_t stop = start + 1;
    while (stop < end && !stores_[buffer.stores[stop]].releases) ++stop;
    for (std::size_t position = stop; position-- > start;)
      commit_in_buffer(stores_[buffer.stores[position]]);
    buffer.drained = std::max(buffer.drained, stop);
  }
}

StoreLog::Time StoreLog::drain(TaskId task) {
  Buffer& buffer = buffers_[task];
  drain_before(buffer, buffer.stores.size());
  buffer.waits_for_another = false;
  return buffer.latest;
}

StoreLog::Time StoreLog::commit_last_release(TaskId task) {
  if (buffers_[task].last_release == 0) return 0;
  Store& store = stores_[buffers_[task].last_release];
  commit(store);
  return store.time;
}

}  // namespace hindsight
