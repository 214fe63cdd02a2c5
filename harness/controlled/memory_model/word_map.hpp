// Shadow memory for any address, which costs little to clear between rounds.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "harness/controlled/process/address_space.hpp"
#include "harness/controlled/process/sites.hpp"

namespace hindsight {

inline constexpr std::size_t word_size = 8;

/// A bit for each byte of the aligned word that is in `range`, which must meet it.
inline std::uint8_t bytes_of_word(std::uintptr_t word, Range range) {
  const Range part = range.overlap_with({word, word_size});
  return static_cast<std::uint8_t>(((1U << part.size) - 1) << (part.start - word));
}

/// Calls `visit(word, bytes)` for each aligned word that `range` meets.
template <class Visit>
void for_each_word(Range range, const Visit& visit) {
  for (std::uintptr_t word = range.start & ~(word_size - 1); word < range.end(); word += word_size)
    visit(word, bytes_of_word(word, range));
}

/// A number for each aligned word, at first 0.
class WordMap {
 public:
  /// Valid until the next call.
  std::uint32_t& operator[](std::uintptr_t word) {
    if (last_ == nullptr || last_->number != word / page_bytes)
      last_ = &page_numbered(word / page_bytes);
    return last_->words[word % page_bytes / word_size];
  }

  /// Calls `visit(word, number)` for each word of `range` whose number is not 0. It must add no
  /// word.
  template <class Visit>
  void for_each(Range range, const Visit& visit) {
    if (range.size <= page_bytes * (pages_.size() + 2)) return walk(range, visit);
    // A mapping may be far larger than all that was ever touched.
    for (const Page& page : pages_) {
      const Range part = range.overlap_with({page.number * page_bytes, page_bytes});
      if (part.size > 0) walk(part, visit);
    }
  }

  /// Calls `visit(number)` for each word of `range` whose number is not 0, and sets it to 0.
  template <class Visit>
  void drain(Range range, const Visit& visit) {
    for_each(range, [&](std::uintptr_t /*word*/, std::uint32_t& number) {
      visit(number);
      number = 0;
    });
  }

  void clear() {
    for (const Page& page : pages_) bucket_of(page.number) = 0;
    pages_.clear();
    last_ = nullptr;
  }

 private:
  static constexpr std::size_t page_bytes = 256;
  static constexpr unsigned bucket_bits = 16;

  struct Page {
    std::uintptr_t number;
    std::uint32_t next;  // in its bucket; these links count from 1
    std::array<std::uint32_t, page_bytes / word_size> words;
  };

  template <class Visit>
  void walk(Range range, const Visit& visit) {
    for (std::uintptr_t word = range.start & ~(word_size - 1); word < range.end();) {
      const std::uintptr_t end = std::min(range.end(), (word / page_bytes + 1) * page_bytes);
      Page* const page = find(word / page_bytes);
      for (; page != nullptr && word < end; word += word_size) {
        std::uint32_t& number = page->words[word % page_bytes / word_size];
        if (number != 0) visit(word, number);
      }
      word = std::max(word, end);
    }
  }

  std::uint32_t& bucket_of(std::uintptr_t number) {
    return buckets_[hash_to_bits(number, bucket_bits)];
  }

  Page* find(std::uintptr_t number) {
    for (std::uint32_t link = bucket_of(number); link != 0; link = pages_[link - 1].next) {
      if (pages_[link - 1].number == number) return &pages_[link - 1];
    }
    return nullptr;
  }

  Page& page_numbered(std::uintptr_t number) {
    if (Page* const page = find(number)) return *page;
    std::uint32_t& bucket = bucket_of(number);
    pages_.push_back(
        {number, std::exchange(bucket, static_cast<std::uint32_t>(pages_.size() + 1)), {}});
    return pages_.back();
  }

  std::vector<Page> pages_;
  Page* last_ = nullptr;  // one access asks for its word several times
  std::array<std::uint32_t, std::size_t{1} << bucket_bits> buckets_{};
};

}  // namespace hindsight
