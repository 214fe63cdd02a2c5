// Puts memory back as it was at one moment, at a cost that follows what has changed since.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

/// Small ranges are copied whole. A large one is made read-only, and each page is copied when it is
/// first written. Such a page then stays writable and is put back every time, since rounds from one
/// checkpoint mostly write the same pages, and a copy costs a twentieth of a fault.
///
/// Call it uncontrolled.
class UndoLog {
 public:
  /// `memory` must be readable and writable. It owns each page that a large range meets.
  void start(std::span<const Range> memory);
  /// Leaves the memory as it is, and writable.
  void stop();
  /// False after `stop`, and once too many pages have changed.
  [[nodiscard]] bool is_active() const { return active_; }

  /// Returns how many bytes it copied.
  std::size_t undo();
  /// Call right after `undo`. If many pages are being put back, it watches them afresh.
  void cool_down();
  /// The same however few they are, for when something else has changed their protection.
  void watch_afresh();

  /// For each fault since the last call, as many bytes as would take as long to copy.
  std::size_t take_cost_of_faults();

  /// For the handler of a fault at `address`. True if the fault was of our making.
  bool mend_fault(const void* address);
  /// Call it before the kernel writes to `buffer`. The kernel raises no fault at a read-only page,
  /// but stops short there.
  void open_to_kernel(Range buffer) const;

 private:
  struct Copy {
    Range range;
    std::string bytes;
  };

  bool active_ = false;
  std::size_t faults_ = 0;
  std::vector<Copy> copies_;
  std::vector<Range> watched_;
  std::vector<char*> written_;  // pages, whose old contents are in `undo_pages` in this order
};

}  // namespace hindsight
