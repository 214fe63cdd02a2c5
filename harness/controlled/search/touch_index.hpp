// What some threads have touched, word by word. Two touches *meet* if they conflict, and no lock
// that both threads held keeps them apart.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/search/touch_log.hpp"

namespace hindsight {

/// It errs towards meetings, since a needless one costs only a round.
class TouchIndex {
 public:
  /// Makes it empty. Each touch that is then added or asked about must be one of these.
  void reset(std::span<const Touch> touches, std::span<const Touch> more = {});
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
  /// One task's reads, or its writes, of the same words of a line.
  struct Use {
    Summary summary;
    std::uint32_t next = 0;
    TaskId task = 0;
    std::uint8_t words = 0;  // a bit for each
  };
  /// Eight words. Most are only read, and those have no entry.
  struct Line {
    std::uint64_t key = 0;
    // The first of each list, in `uses_`.
    std::uint32_t reads = 0;
    std::uint32_t writes = 0;
  };
  struct Block {
    Touch touch;
    Summary summary;
  };

  /// Its own, or the empty one that it would take.
  [[nodiscard]] std::size_t slot_of(std::uint64_t key) const;
  void make_line(std::uint64_t key);

  unsigned slot_bits_ = 0;
  std::size_t line_count_ = 0;
  std::vector<Line> lines_;    // a hash table, at most a quarter full
  std::vector<Use> uses_;      // from 1
  std::vector<Block> blocks_;  // touches too large to enter line by line
};

}  // namespace hindsight
