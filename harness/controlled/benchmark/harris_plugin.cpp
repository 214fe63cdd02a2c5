#include <atomic>
#include <hindsight/adapter.hpp>

#include "harris_list.hpp"

namespace {

struct StandardAtomics {
  using Word = std::atomic<std::uintptr_t>;
  static std::uintptr_t load(Word& word) { return word.load(); }
  static void store(Word& word, std::uintptr_t value) { word.store(value); }
  static std::uintptr_t increment(Word& word) { return word.fetch_add(1); }
  static bool cas(Word& word, std::uintptr_t expected, std::uintptr_t desired) {
    return word.compare_exchange_strong(expected, desired);
  }
};

}  // namespace

HINDSIGHT_SET(hindsight::benchmark::HarrisList<StandardAtomics>, "harris-list");
