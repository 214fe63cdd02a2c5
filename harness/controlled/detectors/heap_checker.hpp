// Finds use after free, double free, and accesses just outside a block.
#pragma once

#include <map>
#include <vector>

#include "harness/controlled/detectors/reporter.hpp"
#include "harness/controlled/process/heap.hpp"

namespace hindsight {

/// It keeps a *mark* for each granule of the heaps: how many of its last bytes lie outside any
/// block, or `freed`. A block counts as freed until it is handed out again.
class HeapChecker {
 public:
  void attach(const Reporter& reporter);
  /// `used` is the part of the round's heap that the last round used. For a round that starts at a
  /// checkpoint, it is the part that was used since, and the caller puts back the other marks.
  /// Without `checks_accesses`, only a second free is reported.
  void start_round(Range used, bool checks_accesses);

  /// Where it keeps the marks for the blocks in a part of the heaps.
  static Range marks_of(Range memory);
  /// False if a block from before the rounds has been freed, which a checkpoint could not undo.
  [[nodiscard]] bool can_rewind() const { return persistent_freed_.empty(); }

  void note_allocation(const Event& block);
  /// Of a block, or of pages that were unmapped.
  void note_free(const Event& block);

  /// False for nearly all accesses, which then need no `examine`.
  [[nodiscard]] bool is_suspect(std::uintptr_t address, std::size_t size) const {
    const std::uintptr_t offset = address - heaps.start;
    if (offset >= checked_size_) return false;
    if (size <= sizeof(void*))
      return offset % heap_granule + size + mark_at(address) > heap_granule;
    if (size > longest_quick_access) return true;
    const std::uintptr_t last = address + size - 1;
    unsigned marks = 0;
    for (std::uintptr_t at = address; at / heap_granule < last / heap_granule; at += heap_granule)
      marks |= mark_at(at);
    return marks != 0 || last % heap_granule + mark_at(last) >= heap_granule;
  }
  void examine(const Event& access) const;

  void check(const Event& access) const {
    if (is_suspect(access.address, access.size)) [[unlikely]]
      examine(access);
  }

  /// `kind` is a use after free or a double free.
  [[noreturn]] void report_freed(FailureKind kind, const Event& access) const;

 private:
  static constexpr std::uint8_t freed = 2 * heap_granule;
  static constexpr std::size_t longest_quick_access = 256;

  struct Life {
    std::size_t size = 0;
    ReportedAccess allocation{};
    ReportedAccess end{};
  };

  static std::uint8_t& mark_at(std::uintptr_t address) {
    return reinterpret_cast<std::uint8_t&>(
        heap_marks.data()[(address - heaps.start) / heap_granule]);
  }
  static void mark_granules(Range memory, std::uint8_t mark);
  static void mark_live(Range block);
  [[nodiscard]] std::string describe_birth(const Life& life) const;
  [[noreturn]] void report_outside(const Event& access) const;

  const Reporter* reporter_ = nullptr;
  std::size_t checked_size_ = 0;  // of the heaps: all, or none
  std::vector<Range> persistent_freed_;
  std::map<std::uintptr_t, Life> lives_;  // by address, if the round is being explained
};

}  // namespace hindsight
