// The stores that some thread of a simulated machine may not see yet. Real memory holds the newest
// value, and each 8-byte word lists its stores, with the bytes that each replaced.
//
// A store starts *pending*, in its thread's buffer. To *commit* it is to give it the next time on
// one clock. Earlier stores to its bytes commit first, and so do its thread's earlier stores if it
// releases. Nothing commits by itself: only when another thread reads it, or a barrier demands it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include <algorithm>
#include "harness/common/protocol/events.hpp"
#include "harness/controlled/memory_model/word_filter.hpp"

namespace hindsight {

/// An aligned word of real memory. Both supported processors are little-endian.
inline std::uint64_t& word_at(std::uintptr_t word) {
  return *reinterpret_cast<std::uint64_t*>(Range{word}.data());
}

/// From a bit for each byte of a word, to all the bits of those bytes.
inline std::uint64_t bits_of_bytes(std::uint8_t bytes) {
  const std::uint64_t one_in_each = (bytes * 0x0101'0101'0101'0101U) & 0x8040'2010'0804'0201U;
  return ((one_in_each + 0x7F7F'7F7F'7F7F'7F7FU) >> 7U & 0x0101'0101'0101'0101U) * 0xFFU;
}

class StoreLog {
 public:
  using Time = std::uint32_t;
  static constexpr Time pending = 0;
  /// A longer write is not worth listing.
  static constexpr std::size_t longest_write = 256;

  struct Store {
    std::uint64_t seen_by = 0;  ///< A bit for each task. Tasks that share one only see more.
    Time time = pending;
    std::uint32_t event = no_event;
    std::uint16_t first_piece = 0;
    std::uint16_t position = 0;  ///< In its thread's buffer.
    TaskId task = 0;
    std::uint8_t pieces = 0;
    std::uint8_t times_missed = 0;
    bool releases = false;
    bool is_update = false;  ///< It read the store before it, so none may come between them.

    [[nodiscard]] bool is_seen_by(TaskId other) const { return (seen_by >> other % 64U & 1U) != 0; }
  };

  /// The part of a store that is in one word.
  struct Piece {
    std::uint64_t replaced = 0;
    std::uint16_t store = 0;
    std::uint16_t older = 0;  ///< In its word. The first piece is never used.
    std::uint8_t bytes = 0;
  };

  StoreLog();

  /// Makes every store visible to every thread.
  void clear();
  void start_round() {
    clear();
    now_ = 0;
  }
  [[nodiscard]] Time now() const { return now_; }

  /// It may claim words that have no store.
  [[nodiscard]] const WordFilter& words() const { return filter_; }
  /// A quick test, which spares most calls of the others.
  [[nodiscard]] bool may_have_stores(Range range) const {
    return range.size > word_size || filter_.may_overlap(range);
  }
  [[nodiscard]] bool has_stores(Range range);
  /// Whether the range still holds what it held at its last access, so that no store went unseen.
  bool is_unchanged(Range range);

  /// Whether the task has seen the newest store to a range within one word, and no store went
  /// unseen.
  bool is_seen(TaskId task, Range range);
  [[nodiscard]] bool has_pending_stores() const { return pending_count_ > 0; }

  [[nodiscard]] bool has_room_for_store() const {
    return std::max(pieces_.size(), used_words_.size()) + longest_write / word_size + 1 <
           most_pieces;
  }
  /// `index` is for Store::event. `replaced` has what each of its words held. If it is null they
  /// still hold that, and the write is yet to come.
  void add(const Event& write, std::uint32_t index, bool releases, const std::uint64_t* replaced);
  /// Makes a write that is yet to come part of the task's last store, if that is pending and is the
  /// newest to those bytes.
  bool merge(TaskId task, Range range);
  /// Moves the store that was just added, of one word, to before that many pending ones, and
  /// commits it. `count_overtakable` must have allowed that.
  void overtake(Range range, std::size_t count);
  /// How many pending stores of other threads a store to the range could go in before.
  [[nodiscard]] std::size_t count_overtakable(TaskId task, Range range, bool releases);

  /// Calls `visit(store, piece)` for the stores to a range within one word, the newest first, for
  /// as long as it returns true.
  template <class Visit>
  void for_each_store(Range range, const Visit& visit) {
    const std::uintptr_t address = range.start & ~(word_size - 1);
    if (const Word* word = find(address)) walk(*word, bytes_of_word(address, range), visit);
  }

  /// The task reads the range, and misses its newest `missed` stores. Returns the time of the
  /// latest store that it has had to wait for, or 0.
  Time read(TaskId task, Range range, std::size_t missed, bool acquires);

  /// Commits all the task's stores. Returns the time of its latest.
  Time drain(TaskId task) {
    Buffer& buffer = buffers_[task];
    if (buffer.drained < buffer.stores.size()) drain_before(buffer, buffer.stores.size());
    buffer.waits_for_another = false;
    return buffer.latest;
  }
  /// Commits the last store that `note_release` was told of. Returns its time, or 0.
  Time commit_last_release(TaskId task) {
    Store& store = stores_[buffers_[task].last_release];
    if (store.time == pending && store.pieces > 0) commit(store);
    return store.time;
  }
  void note_release(TaskId task) { buffers_[task].last_release = buffers_[task].stores.back(); }

  /// For the first word of a block.
  void note_free(std::uintptr_t word) { entry_for(word).was_freed = true; }
  [[nodiscard]] bool was_freed(std::uintptr_t word) {
    const Word* const entry = find(word);
    return entry != nullptr && entry->was_freed;
  }

 private:
  static constexpr std::size_t most_pieces = 2048;

  struct Word {
    std::uintptr_t address = 0;
    std::uint64_t known = 0;  // what `known_bytes` held at their last access
    std::uint16_t newest = 0;
    std::uint8_t known_bytes = 0;
    bool was_freed = false;
  };

  struct Buffer {
    std::vector<std::uint16_t> stores;
    std::size_t drained = 0;  // all before this position are committed
    Time latest = 0;
    std::uint16_t last_release = 0;
    bool waits_for_another = false;  // a pending store may follow another thread's pending one
  };

  template <class Visit>
  void walk(const Word& word, std::uint8_t bytes, const Visit& visit) {
    for (std::uint16_t index = word.newest; index != 0; index = pieces_[index].older) {
      Piece& piece = pieces_[index];
      if ((piece.bytes & bytes) != 0 && !visit(stores_[piece.store], piece)) return;
    }
  }

  Word& slot_for(std::uintptr_t address);
  Word* find(std::uintptr_t address) {
    if (!filter_.may_overlap({address, 1})) return nullptr;
    Word& word = slot_for(address);
    return word.address != 0 ? &word : nullptr;
  }
  Word& entry_for(std::uintptr_t address);
  void commit(Store& store);
  void commit_in_buffer(Store& store);
  void drain_before(Buffer& buffer, std::size_t end);

  Time now_ = 0;
  std::size_t pending_count_ = 0;
  WordFilter filter_;
  std::array<Word, 2 * most_pieces> words_;  // a hash table
  std::vector<Word*> used_words_;
  std::vector<Store> stores_{1};  // the first is never used
  std::vector<Piece> pieces_{1};
  std::array<Buffer, task_limit> buffers_;
};

}  // namespace hindsight
