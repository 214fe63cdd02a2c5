// Which places in the structure's code have run under control. A *place* is the address that a hook
// returns to. The running task writes all of it, and the supervisor reads it at rest.
#pragma once

#include <array>
#include <cstdint>

#include "harness/common/protocol/shared_values.hpp"

namespace hindsight {

/// How well some code has been tested. Each level is better than the one before.
enum class Reach : std::uint8_t {
  none,
  outside_operations,  ///< As in the constructor, the destructor or validate().
  alone,               ///< In an operation, in maintenance, or on a thread of the structure's own.
  raced,               ///< While another thread was in an operation or a step of maintenance.
};

/// A place and its Reach in one word, so that a hook tests both with one comparison.
class Mark {
 public:
  Mark() = default;
  Mark(std::uint64_t place, Reach reach) : bits_(place << 2U | static_cast<unsigned>(reach)) {}

  [[nodiscard]] std::uint64_t place() const { return bits_ >> 2U; }
  [[nodiscard]] Reach reach() const { return static_cast<Reach>(bits_ & 3U); }
  bool operator==(const Mark&) const = default;

 private:
  std::uint64_t bits_;
};

struct CoverageRecord {
  static constexpr std::size_t slots = std::size_t{1} << 18U;

  /// The code of an instrumented library.
  struct Code {
    std::uint64_t load_bias;
    std::uint64_t start;
    std::uint64_t size;
    FixedText<4096> file;
  };

  /// A place has got a better Reach.
  struct Gain {
    Mark mark;
    std::int64_t time;  ///< In ticks of std::chrono::steady_clock.
  };

  /// Whether the load at a place has always read one address.
  struct LoadVerdict {
    std::uint64_t place;
    bool is_fixed;
  };

  /// The places of a load and a later store that load buffering could swap.
  struct UnorderedPair {
    std::uint64_t load;
    std::uint64_t store;
    /// Some call made the load and not the store, so a branch lies between, which may order them.
    bool is_conditional;
  };

  SharedCount frees;  ///< Of blocks, while another thread was in an operation.
  SharedCount code_count;
  SharedCount gain_count;
  SharedCount lost;          ///< Not 0 if something did not fit below.
  SharedCount ran_assembly;  ///< Not 0 once an access or a fence in assembly has run.
  SharedList<LoadVerdict, 16384> load_verdicts;  ///< A later one overrules an earlier one.
  SharedList<UnorderedPair, 64> unordered_pairs;
  std::array<Code, 64> code;
  std::array<Gain, slots / 2> gains;
  /// The worker's own index of `gains`: a hash table with linear probing, at most half full.
  std::array<Mark, slots> marks;
};

}  // namespace hindsight
