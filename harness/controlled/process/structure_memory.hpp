// All the memory that a structure can change, and putting it back between rounds.
#pragma once

#include <vector>

#include "harness/controlled/process/heap.hpp"
#include "harness/controlled/process/protections.hpp"
#include "harness/controlled/process/snapshot.hpp"

namespace hindsight {

/// Call it uncontrolled.
class StructureMemory {
 public:
  explicit StructureMemory(Heap& heap) : heap_(heap) {}

  /// Saves these libraries' variables, and what was allocated as they loaded. With
  /// `keep_thread_locals`, thread 0 starts each round with those that the calling thread has now.
  void save(const std::vector<dl_phdr_info>& libraries, bool keep_thread_locals);

  void start_round(bool reuse_blocks);

  void note_protection(Range pages, int protection) {
    protections_.note(pages, protection, heap_.is_persistent());
  }
  [[nodiscard]] std::uint64_t protection_changes() const { return protections_.changes(); }

  /// All of it that can be read, with the calling thread's thread-locals.
  [[nodiscard]] std::vector<Range> readable() const;
  [[nodiscard]] const Snapshot& snapshot() const { return snapshot_; }
  [[nodiscard]] bool has_protected_pages() const { return protections_.any(); }

 private:
  void save_cxx_library();
  [[nodiscard]] std::vector<Range> shared_by_threads() const;

  Heap& heap_;
  Snapshot snapshot_;
  Protections protections_;
  bool has_cxx_library_ = false;
};

}  // namespace hindsight
