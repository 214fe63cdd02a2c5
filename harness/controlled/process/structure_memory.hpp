// All the memory that a structure can change, and putting it back between rounds.
#pragma once

#include <vector>

#include "harness/controlled/process/heap.hpp"
#include "harness/controlled/process/protections.hpp"
#include "harness/controlled/process/snapshot.hpp"
#include "harness/controlled/process/undo_log.hpp"

namespace hindsight {

/// Call it uncontrolled.
class StructureMemory {
 public:
  explicit StructureMemory(Heap& heap) : heap_(heap) {}

  /// Saves these libraries' variables, and what was allocated as they loaded. With
  /// `keep_thread_locals`, thread 0 starts each round with those that the calling thread has now.
  void save(const std::vector<dl_phdr_info>& libraries, bool keep_thread_locals);

  void start_round(bool reuse_blocks);

  /// Remembers all of it as it is now, and the harness's `extra` with it. False if some of it could
  /// not be put back.
  bool take_checkpoint(Range extra);
  /// It is lost at `start_round`, and when the structure does what could not be undone.
  [[nodiscard]] bool has_checkpoint() const { return undo_.is_active(); }
  void drop_checkpoint();
  /// The part of the heap that has been handed out since the checkpoint.
  [[nodiscard]] Range blocks_since_checkpoint() const;
  /// Returns its cost, in bytes copied. `is_new_scenario`: other pages may now be written.
  std::size_t rewind(bool is_new_scenario);
  /// For the handler of a fault at `address`. True if the checkpoint caused it.
  bool mend_fault(const void* address) { return undo_.mend_fault(address); }
  void open_to_kernel(Range buffer) const { undo_.open_to_kernel(buffer); }

  /// Call before the structure's pages are replaced, zeroed or protected.
  void prepare_to_change(Range pages);
  /// The caller has given the pages that state.
  void note_state(Range pages, PageState state);
  /// For pages of `mapped_pages`.
  void unmap(Range pages);
  /// The kernel has dropped the pages, and they should now read as zero.
  void note_discarded(Range pages);

  [[nodiscard]] const Protections& protections() const { return protections_; }
  [[nodiscard]] std::uint64_t protection_changes() const { return protection_changes_; }

  /// All of it that can be read, with the calling thread's thread-locals.
  [[nodiscard]] std::vector<Range> readable() const;
  [[nodiscard]] const Snapshot& snapshot() const { return snapshot_; }

 private:
  struct Checkpoint {
    Heap heap;
    Protections protections;
    std::uint64_t protection_changes = 0;
    std::vector<Range> unmapped_since;
  };

  void save_pages(Range pages);
  void save_cxx_library();
  [[nodiscard]] bool predates_checkpoint(Range pages) const;
  [[nodiscard]] std::vector<Range> shared_by_threads() const;
  [[nodiscard]] std::vector<Range> with_thread_locals() const;

  Heap& heap_;
  Snapshot snapshot_;
  bool has_cxx_library_ = false;

  Protections protections_;
  Protections first_protections_;  // that each round starts with
  std::uint64_t protection_changes_ = 0;
  // Wiping `round_pages` undoes any change there. Elsewhere it takes more work, which these ask
  // for.
  bool round_changed_pages_ = false;
  bool has_protected_variables_ = false;

  UndoLog undo_;
  Checkpoint checkpoint_;
};

}  // namespace hindsight
