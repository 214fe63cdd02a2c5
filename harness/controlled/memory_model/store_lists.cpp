#include "harness/controlled/memory_model/store_lists.hpp"

namespace hindsight {

StoreLists::Word& StoreLists::word_at(std::uintptr_t address) {
  std::uint32_t& number = numbers_[address];
  if (number == 0) {
    number = static_cast<std::uint32_t>(words_.size());
    words_.emplace_back();
    filter_.add(address);
  }
  return words_[number];
}

void StoreLists::mark_bytes(Range object, std::uint16_t number) {
  for_each_word(object, [&](std::uintptr_t address, std::uint8_t bytes) {
    Word& word = word_at(address);
    for (std::size_t byte = 0; byte < word_size; ++byte) {
      if ((bytes >> byte & 1U) != 0) word.lists[byte] = number;
    }
  });
}

StoreLists::Found StoreLists::find(Range object) {
  Found found;
  numbers_.for_each(object, [&](std::uintptr_t word, std::uint32_t number) {
    for_each_list(word, words_[number], object, [&](StoreList& list) {
      const bool is_same = list.object.start == object.start && list.object.size == object.size;
      found = {is_same ? &list : nullptr, !is_same};
    });
  });
  return found;
}

StoreList& StoreLists::add(Range object) {
  StoreList& list = lists_.emplace_back(object);
  mark_bytes(object, static_cast<std::uint16_t>(lists_.size()));
  return list;
}

void StoreLists::publish(Range range, const View& news) {
  for_each_word(range, [&](std::uintptr_t address, std::uint8_t /*bytes*/) {
    word_at(address).published.join(news);
  });
}

void StoreLists::end_lists(Range range) {
  if (range.size <= word_size && !filter_.may_overlap(range)) return;
  // A list's words all exist, so this adds none.
  numbers_.for_each(range, [&](std::uintptr_t word, std::uint32_t number) {
    for_each_list(word, words_[number], range, [&](const StoreList& list) {
      publish(list.object, list.stores.back().published);
      mark_bytes(list.object, 0);
    });
  });
}

}  // namespace hindsight
