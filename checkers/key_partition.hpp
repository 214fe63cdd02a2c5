// Splits a history by key.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "checkers/atom_index.hpp"
#include "checkers/key_history.hpp"
#include "checkers/spread.hpp"

namespace hindsight {

/// A counting sort, over slices of the history in parallel if it is long.
/// Reusable, so that short histories allocate nothing.
class KeyPartition {
 public:
  /// The keys that have operations, in order of first appearance. Valid until the next call.
  std::span<const KeyHistory> split(const History& history, const Spread& spread = {});

  [[nodiscard]] std::size_t bytes() const;

 private:
  /// One key within one slice.
  struct Tally {
    std::uint32_t count = 0;
    std::uint32_t key = 0;   // its index in keys_
    std::uint32_t next = 0;  // where its next operation goes in grouped()
    std::uint8_t traits = 0;
  };

  struct alignas(128) Slice {
    std::size_t begin = 0;
    std::size_t end = 0;
    AtomIndex index;
    std::vector<Tally> tallies;
  };

  void count(const History& history, Slice& slice);
  void lay_out(const History& history, std::span<Slice> slices);
  void scatter(Slice& slice);

  std::uint32_t* tally_of_operation() { return storage_.get(); }
  std::uint32_t* grouped() { return storage_.get() + capacity_; }

  std::vector<Slice> slices_;
  std::vector<KeyHistory> keys_;
  std::vector<std::uint32_t> ends_;
  // Not a vector, which one core would have to fill with zeros first.
  std::unique_ptr<std::uint32_t[]> storage_;
  std::size_t capacity_ = 0;
  std::size_t operations_ = 0;
};

}  // namespace hindsight
