// The memo of the Wing-Gong search.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace hindsight {

/// A set of configurations, each a model state with a run of words. It lives in three flat arrays,
/// so that its size is known exactly and giving up on a huge search frees it at once.
template <class State>
class DeadEnds {
 public:
  using Words = std::span<const std::uint64_t>;

  [[nodiscard]] bool empty() const { return items_.empty(); }

  /// Two runs with equal first words must be of equal length.
  [[nodiscard]] bool contains(const State& state, std::uint64_t state_hash, Words words) const {
    if (empty()) return false;
    const std::uint64_t hash = hash_of(state_hash, words);
    for (std::size_t slot = home(hash); slots_[slot] != 0; slot = next(slot)) {
      const Item& item = items_[slots_[slot] - 1];
      if (item.hash == hash && item.state == state && has_words(item, words)) {
        return true;
      }
    }
    return false;
  }

  void add(const State& state, std::uint64_t state_hash, Words words) {
    if (items_.size() * 2 >= slots_.size()) grow();
    items_.push_back({hash_of(state_hash, words), words_.size(), state});
    words_.insert(words_.end(), words.begin(), words.end());
    index(items_.size() - 1);
  }

  /// The most that the set can hold while one of its arrays is being moved.
  [[nodiscard]] std::size_t peak_bytes() const {
    return 2 * (items_.size() * sizeof(Item) + words_.size() * sizeof(std::uint64_t) +
                slots_.size() * sizeof(std::size_t));
  }

  void clear() {
    if (slots_.size() > first_size) *this = {};
    items_.clear();
    words_.clear();
    slots_.clear();
  }

 private:
  static constexpr std::size_t first_size = 64;

  struct Item {
    std::uint64_t hash;
    std::size_t first_word;
    State state;
  };

  static std::uint64_t hash_of(std::uint64_t hash, Words words) {
    for (const std::uint64_t word : words) {
      hash = (hash ^ (hash >> 29U)) * 0xBF58476D1CE4E5B9U + word;
    }
    hash = (hash ^ (hash >> 32U)) * 0x94D049BB133111EBU;
    return hash ^ (hash >> 32U);
  }

  [[nodiscard]] bool has_words(const Item& item, Words words) const {
    return words_[item.first_word] == words.front() &&
           std::equal(words.begin(), words.end(), &words_[item.first_word]);
  }

  [[nodiscard]] std::size_t home(std::uint64_t hash) const { return hash & (slots_.size() - 1); }
  [[nodiscard]] std::size_t next(std::size_t slot) const { return home(slot + 1); }

  void index(std::size_t item) {
    std::size_t slot = home(items_[item].hash);
    while (slots_[slot] != 0) slot = next(slot);
    slots_[slot] = item + 1;
  }

  void grow() {
    slots_.assign(std::max(first_size, slots_.size() * 2), 0);
    for (std::size_t item = 0; item < items_.size(); ++item) index(item);
  }

  std::vector<Item> items_;
  std::vector<std::uint64_t> words_;
  std::vector<std::size_t> slots_;  // 1 + an index into items_, or 0; a power of two of them
};

}  // namespace hindsight
