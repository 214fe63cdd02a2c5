// Splits a history by key.
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "checkers/base/huge_pages.hpp"
#include "checkers/base/spread.hpp"
#include "checkers/history/atom_index.hpp"
#include "checkers/history/key_history.hpp"

namespace hindsight {

/// Sorts each block of the history by key, in parallel, and joins a key's runs only on demand.
/// Touching new memory causes page faults, which more cores do not speed up, so it keeps only two
/// bytes for each operation: its place within its block.
/// Reusable, so that short histories allocate nothing.
class KeyPartition {
 public:
  /// `history` must outlive the use of its keys. False, and it has no keys, if they would take more
  /// than `most_bytes`, counting a few words for the caller's own record of each.
  bool split(const History& history, const Spread& spread = {},
             std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

  /// How many keys have operations. They are numbered in order of first appearance.
  [[nodiscard]] std::size_t size() const { return keys_.size(); }
  [[nodiscard]] Atom atom_of(std::size_t key) const { return keys_[key].atom; }
  [[nodiscard]] std::uint32_t operations_on(std::size_t key) const { return keys_[key].operations; }

  /// The union of all the keys' traits.
  [[nodiscard]] std::uint8_t traits() const { return traits_; }

  /// Valid until the next call for that lane of the spread. Different lanes may call it at once.
  KeyHistory history_of(std::size_t key, std::size_t lane = 0);

  [[nodiscard]] std::size_t bytes() const;

 private:
  static constexpr std::size_t block_length = std::size_t{1} << 15U;

  struct Key {
    Atom atom = Atom::missing;
    const Entry* initial = nullptr;
    std::uint32_t operations = 0;
    std::uint32_t runs_end = 0;  // in runs_by_key_, where the next key's begin
    std::uint8_t traits = 0;
  };

  /// One key's operations within one block, whose runs follow each other in offsets_.
  struct Run {
    std::uint32_t key = 0;  // as its lane numbers them, until `number_keys`
    std::uint32_t length = 0;
  };

  struct PlacedRun {
    std::uint32_t start;  // in offsets_
    std::uint32_t length;
  };

  /// What a lane knows of one key.
  struct Tally {
    std::uint32_t in_block = 0;  // a count, then a cursor in offsets_, and 0 between blocks
    std::uint32_t key = AtomIndex::none;  // in keys_
    std::uint8_t traits = 0;
  };

  struct alignas(128) Lane {
    AtomIndex index;
    ScratchVector<Tally> tallies;  // in the order of `index`
    ScratchVector<Run> runs;
    UnfilledVector<std::uint32_t> numbers;  // of a block's keys, or else of a key's operations
  };

  struct Block {
    Lane* lane = nullptr;
    std::size_t first_run = 0;
    std::size_t run_count = 0;

    [[nodiscard]] std::span<Run> runs() const {
      return std::span(lane->runs).subspan(first_run, run_count);
    }
  };

  template <bool has_traits>
  void sort_block(std::size_t block, Lane& lane);
  std::uint32_t key_for(Lane& lane, std::uint32_t number);
  void number_keys();
  void group_runs();

  const History* history_ = nullptr;
  std::uint8_t traits_ = 0;
  std::vector<Lane> lanes_;
  std::vector<Block> blocks_;
  UnfilledVector<std::uint16_t> offsets_;  // of operations within their block, sorted by key
  ScratchVector<Key> keys_;
  UnfilledVector<PlacedRun> runs_by_key_;
};

}  // namespace hindsight
