// What some threads have touched, word by word. Two touches *meet* if they conflict, and no lock
// that both threads held keeps them apart.
#pragma once

#include <cstdint>
#include <vector>

#include "harness/controlled/search/touch_log.hpp"

namespace hindsight {

/// It errs towards meetings, since a needless one costs only a round.
class TouchIndex {
 public:
  /// Makes it empty, and fit for about this many.
  void reset(std::size_t touches);
  /// `position` says when the touch came, and must not be below that of an earlier one of its task.
  void add(const Touch& touch, std::uint32_t position);

  /// The places at which `task` met `touch` at `from` or later, as a Bloom filter. 0 if it did not.
  [[nodiscard]] std::uint64_t places_meeting(const Touch& touch, TaskId task,
                                             std::uint32_t from) const;

 private:
  /// Some touches of one task.
  struct Summary {
    std::uint64_t places = 0;
    std::uint32_t last = 0;
    // Those that it held at every one.
    std::uint32_t locks = ~0U;
    std::uint32_t sole_locks = ~0U;

    void add(const Touch& touch, std::uint32_t position);
    [[nodiscard]] std::uint64_t places_meeting(const Touch& touch, std::uint32_t from) const;
  };
  struct Word {
    std::uint64_t key = 0;
    Summary reads;
    Summary writes;
  };
  struct Block {
    Touch touch;
    Summary summary;
  };

  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const;
  Word& word_for(std::uint64_t key);

  unsigned slot_bits_ = 0;
  std::vector<std::uint32_t> slots_;  // a hash table of indexes into `words_`, from 1
  std::vector<Word> words_;
  std::vector<Block> blocks_;  // touches too large to enter word by word
};

}  // namespace hindsight
