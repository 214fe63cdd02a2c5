// What the engine knows of memory: what a read of each byte learns, and the older stores that a
// load may still read. Real memory holds the newest value.
//
// An atomic object gets a *history* at its first store under weak memory. No two histories share a
// byte: a write of any other shape ends those that it overlaps.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "harness/controlled/memory_model/clock.hpp"
#include "harness/controlled/memory_model/word_filter.hpp"

namespace hindsight {

struct Store {
  using Value = std::array<char, 16>;  ///< Past the object's size, it is zero.

  // NOLINTNEXTLINE(modernize-use-equals-default): a vector would then clear it first, and slowly
  Store() {}

  Clock published;  ///< What an acquiring read of it learns. The newest has that in the Shadow.
  Clock seen;       ///< When each thread first wrote or read it, and when any seq_cst access did.
  Value value{};
  std::array<std::uint8_t, 16> stale_reads{};  ///< By thread. Those beyond share a count.
  std::uint32_t event = no_event;
  Epoch buffered;          ///< If assembly made it, when it went into its thread's store buffer.
  bool is_update = false;  ///< It read the store before it, so none may come between them.
};

struct StoreHistory {
  static constexpr std::size_t most_stores = 8;

  Range object;
  std::vector<Store> stores;  ///< In modification order. Empty once it has ended.
};

class Shadow {
 public:
  Shadow() { histories_.reserve(most_histories); }

  void clear();
  void end_histories() { history_count_ = 0; }
  /// The memory no longer holds the objects that were there. It must have no history.
  void forget(Range memory);

  /// Joins into `reader` what the newest stores to the range publish.
  /// It also does what `for_each_history` does.
  template <class Visit>
  void read(Range range, Clock& reader, const Visit& visit) {
    for_each_cell(range, [&](const Cell& cell) {
      reader.join(cell.published);
      visit_history(cell, range, visit);
    });
  }
  /// `news` may be null. Unless it `replaces`, what was published before stays.
  void publish(Range range, const Clock* news, bool replaces);

  /// Calls `visit(history)` at least once for each that overlaps the range and has not ended.
  template <class Visit>
  void for_each_history(Range range, const Visit& visit) {
    for_each_cell(range, [&](const Cell& cell) { visit_history(cell, range, visit); });
  }
  [[nodiscard]] bool has_room_for_history() const { return history_count_ < most_histories; }
  /// With no stores yet. There must be room, and no history in the way.
  StoreHistory& start_history(Range object);

  /// The words that have a history, or that publish something.
  [[nodiscard]] const WordFilter& words() const { return filter_; }

 private:
  static constexpr std::uint16_t most_histories = 4096;

  /// Some bytes of a word that were written together.
  struct Cell {
    Clock published;
    std::uint32_t next = 0;                  // in its word
    std::uint16_t history = most_histories;  // it may have ended since, or be another object's
    std::uint8_t bytes = 0;
  };

  // Accesses of different sizes to one word are outside the standard, yet std::shared_ptr has them.
  template <class Visit>
  void for_each_cell(Range range, const Visit& visit) {
    const auto visit_word = [&](std::uintptr_t word, std::uint32_t first) {
      const std::uint8_t bytes = bytes_of_word(word, range);
      for (std::uint32_t i = first; i != 0; i = cells_[i].next) {
        if ((cells_[i].bytes & bytes) != 0) visit(cells_[i]);
      }
    };
    const std::uintptr_t word = range.start & ~(word_size - 1);
    if (range.end() > word + word_size) return words_.for_each(range, visit_word);
    if (filter_.may_overlap({word, 1})) visit_word(word, words_[word]);
  }
  template <class Visit>
  void visit_history(const Cell& cell, Range range, const Visit& visit) {
    if (cell.history >= history_count_) return;
    StoreHistory& history = histories_[cell.history];
    if (!history.stores.empty() && history.object.overlap_with(range).size > 0) visit(history);
  }
  Cell& cell_at(std::uintptr_t word, std::uint8_t bytes);

  WordMap words_;
  WordFilter filter_;
  std::vector<Cell> cells_{1};           // the first is never used
  std::uint32_t unused_ = 0;             // a list of those that were forgotten
  std::vector<StoreHistory> histories_;  // those past the count are kept for their memory
  std::uint16_t history_count_ = 0;
};

}  // namespace hindsight
