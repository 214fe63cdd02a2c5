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
  pending_count_ = 0;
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

[[gnu::flatten]] bool StoreLog::is_unchanged(Range range) {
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

[[gnu::flatten]] bool StoreLog::is_seen(TaskId task, Range range) {
  const std::uintptr_t address = range.start & ~(word_size - 1);
  const Word* const word = find(address);
  if (word == nullptr) return true;
  const std::uint8_t bytes = bytes_of_word(address, range);
  bool is_seen = ((word->known ^ word_at(address)) & bits_of_bytes(bytes & word->known_bytes)) == 0;
  walk(*word, bytes, [&](const Store& store, const Piece& piece) {
    is_seen = is_seen && store.is_seen_by(task) && (bytes & ~piece.bytes) == 0;
    return false;
  });
  return is_seen;
}

// Each record is filled in where it stays: the processor stalls on a copy of fields just stored.
[[gnu::flatten]] void StoreLog::add(const Event& write, std::uint32_t index, bool releases,
                                    const std::uint64_t* replaced) {
  Buffer& buffer = buffers_[write.task];
  const auto number = static_cast<std::uint16_t>(stores_.size());
  Store& store = stores_.emplace_back();
  store.event = index;
  store.task = write.task;
  store.releases = releases;
  store.is_update = write.is_read_modify_write();
  store.seen_by = std::uint64_t{1} << store.task % 64U;
  store.first_piece = static_cast<std::uint16_t>(pieces_.size());
  store.position = static_cast<std::uint16_t>(buffer.stores.size());
  for_each_word({write.address, write.size}, [&](std::uintptr_t address, std::uint8_t bytes) {
    Word& word = entry_for(address);
    walk(word, bytes, [&](const Store& older, const Piece& piece) {
      if (older.time == pending && older.task != store.task) buffer.waits_for_another = true;
      return (bytes & ~piece.bytes) != 0;
    });
    const std::uint64_t now = word_at(address);
    Piece& piece = pieces_.emplace_back();
    piece.replaced = replaced != nullptr ? replaced[store.pieces] : now;
    piece.store = number;
    piece.older = std::exchange(word.newest, static_cast<std::uint16_t>(pieces_.size() - 1));
    piece.bytes = bytes;
    ++store.pieces;
    word.known ^= (word.known ^ now) & bits_of_bytes(bytes);
    word.known_bytes = replaced != nullptr ? word.known_bytes | bytes : word.known_bytes & ~bytes;
  });
  buffer.stores.push_back(number);
  ++pending_count_;
}

bool StoreLog::merge(TaskId task, Range range) {
  bool merges = true;
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t bytes) {
    bool is_own = false;
    if (const Word* word = find(address)) {
      walk(*word, bytes, [&](const Store& store, const Piece& piece) {
        is_own = store.task == task && store.time == pending && (bytes & ~piece.bytes) == 0 &&
                 store.position + 1U == buffers_[task].stores.size();
        return false;
      });
    }
    merges = merges && is_own;
  });
  if (!merges) return false;
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t bytes) {
    slot_for(address).known_bytes &= ~bytes;
  });
  return true;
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

[[gnu::noinline]] void StoreLog::overtake(Range range, std::size_t count) {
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

[[gnu::flatten]] StoreLog::Time StoreLog::read(TaskId task, Range range, std::size_t missed,
                                               bool acquires) {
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

[[gnu::noinline]] void StoreLog::commit(Store& store) {
  if (store.time != pending) return;
  if (store.releases) drain_before(buffers_[store.task], store.position);
  commit_in_buffer(store);
}

/// If it releases, its thread's earlier stores must have been committed.
[[gnu::noinline]] void StoreLog::commit_in_buffer(Store& store) {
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
  --pending_count_;
}

/// Between two stores that release, the newest goes first. Another thread can then see it and still
/// miss the older ones.
[[gnu::noinline]] void StoreLog::drain_before(Buffer& buffer, std::size_t end) {
  while (buffer.drained < end) {
    const std::size_t start = buffer.drained;
    std::size_t stop = start + 1;
    while (stop < end && !stores_[buffer.stores[stop]].releases) ++stop;
    for (std::size_t position = stop; position-- > start;)
      commit_in_buffer(stores_[buffer.stores[position]]);
    buffer.drained = std::max(buffer.drained, stop);
  }
}

}  // namespace hindsight
