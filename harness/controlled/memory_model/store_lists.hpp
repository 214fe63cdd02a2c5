// The recent stores to each atomic object, which a load under weak memory may still read.
//
// 1. An object gets a list at its first atomic store. Without one, it has only its newest value.
// 2. No two objects that have lists share a byte. A write of any other shape ends the lists that it
//    overlaps.
// 3. What a word's writes publish is never lost. If it is in no list, it is in the word's own view,
//    which every read of the word learns.
#pragma once

#include <array>
#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <vector>

#include "harness/controlled/memory_model/view.hpp"
#include "harness/controlled/memory_model/word_filter.hpp"

namespace hindsight {

struct Store {
  static constexpr std::size_t most_bytes = 16;

  View published;                         ///< What an acquiring read of it learns.
  View seen = View::filled(View::never);  ///< When each lane first wrote or read it.
  std::array<char, most_bytes> value{};
  std::array<std::uint8_t, View::lanes> stale_reads{};  ///< By each lane.
  std::uint32_t event = WeakStep::no_event;
  /// Unless it is the newest: the index of what it publishes to the race detector.
  std::uint16_t race_clock = 0;
  bool is_update = false;  ///< It read the store before it, so none may come between them.
};

struct StoreList {
  static constexpr std::size_t most_stores = 8;

  explicit StoreList(Range its_object) : object(its_object) {}

  Range object;
  /// In modification order, and never empty. There is room to add one before dropping the oldest.
  boost::container::static_vector<Store, most_stores + 1> stores;
};

class StoreLists {
 public:
  StoreLists() { lists_.reserve(most_lists); }

  void clear() {
    numbers_.clear();
    filter_.clear();
    words_.resize(1);
    lists_.clear();
  }

  /// If so, clear it before adding anything.
  [[nodiscard]] bool is_full() const {
    return lists_.size() == most_lists || words_.size() > most_words;
  }

  /// The words that have a list, or that publish something.
  [[nodiscard]] const WordFilter& words() const { return filter_; }

  struct Found {
    StoreList* list = nullptr;  ///< Of exactly that object.
    bool overlaps_others = false;
  };
  Found find(Range object);

  /// The object must overlap no list. The reference lasts until `clear`.
  StoreList& add(Range object);

  /// Joins into `reader` what the words of `range` publish outside any list.
  void read_words(Range range, View& reader) {
    numbers_.for_each(range, [&](std::uintptr_t /*word*/, std::uint32_t number) {
      reader.join(words_[number].published);
    });
  }

  /// The same, and calls `visit(store)` at least once for the newest of each list in the range.
  template <class Visit>
  void read_newest(Range range, View& reader, const Visit& visit) {
    numbers_.for_each(range, [&](std::uintptr_t word, std::uint32_t number) {
      reader.join(words_[number].published);
      for_each_list(word, words_[number], range,
                    [&](StoreList& list) { visit(list.stores.back()); });
    });
  }

  /// Every later read of the range learns `news`.
  void publish(Range range, const View& news);
  /// Ends the lists that the range overlaps, so that only their newest values are left.
  void end_lists(Range range);

 private:
  static constexpr std::size_t most_lists = 4096;
  static constexpr std::size_t most_words = 65536;

  struct Word {
    View published;
    std::array<std::uint16_t, word_size> lists{};  // by byte: an index plus one, or 0
  };

  template <class Visit>
  void for_each_list(std::uintptr_t address, const Word& word, Range range, const Visit& visit) {
    const std::uintptr_t end = std::min(range.end(), address + word_size);
    for (std::uintptr_t at = std::max(range.start, address); at < end;) {
      const std::uint16_t number = word.lists[at - address];
      at = number != 0 ? lists_[number - 1U].object.end() : at + 1;
      if (number != 0) visit(lists_[number - 1U]);
    }
  }

  Word& word_at(std::uintptr_t address);
  void mark_bytes(Range object, std::uint16_t number);

  WordMap numbers_;
  WordFilter filter_;
  std::vector<Word> words_{1};  // the first is never used
  std::vector<StoreList> lists_;
};

}  // namespace hindsight
