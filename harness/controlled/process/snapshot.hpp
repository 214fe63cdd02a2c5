// The structure's state outside the heap of one round, saved once and put back before each round.
// Otherwise statics and thread-locals would carry one schedule's effects into the next.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "harness/common/system/descriptor.hpp"
#include "harness/controlled/process/address_space.hpp"
#include "harness/controlled/process/libraries.hpp"

namespace hindsight {

class Snapshot {
 public:
  /// Saves its variables. With `keep_thread_locals`, the calling thread's are saved as they stand,
  /// and become those that thread 0 starts each round with.
  void save_library(const dl_phdr_info& library, bool keep_thread_locals);

  /// For a library that the worker shares with the structure. Leaves out its thread-locals, and the
  /// table through which it binds functions at their first use.
  void save_shared_library(const dl_phdr_info& library);

  void save(Range range);

  /// For whole pages, of which all but the `touched` ones are zero. It costs nothing for the rest.
  void save_pages(Range pages, std::span<const Range> touched);

  /// Zeroes the part of `pages` for which MADV_DONTNEED would bring back the saved contents. They
  /// become readable and writable, and `remap` must come before the next `restore`.
  [[nodiscard]] std::vector<Range> zero_remapped(Range pages) const;
  /// Undoes any mapping that was made over the saved pages, and any change of their protection.
  void remap() const;
  /// Puts back all but the thread-locals.
  void restore() const;

  /// Gives the calling thread the thread-locals that it starts a round with.
  void reset_thread_locals(bool is_thread_zero) const;

  /// All that is saved but the thread-locals.
  [[nodiscard]] std::vector<Range> ranges() const;
  /// The calling thread's.
  [[nodiscard]] std::vector<Range> thread_local_ranges() const;
  /// Those, with its errno and its thread-locals in the shared libraries.
  [[nodiscard]] std::vector<Range> thread_state() const;

 private:
  struct Copy {
    Range range;
    std::string bytes;
  };
  struct ThreadLocals {
    std::size_t module;
    std::string initial;
    std::string of_thread_zero;
  };

  /// The pages are a private view of the file. Dropping those that changed restores them, at a
  /// cost that follows what the round touched.
  struct Remapped {
    Range pages;
    Descriptor file;

    void map() const;
  };

  std::vector<Copy> copies_;
  std::vector<Remapped> remapped_;
  std::vector<ThreadLocals> thread_locals_;
  std::vector<std::pair<std::size_t, std::size_t>> shared_thread_locals_;  // modules and sizes
};

/// Where a library's variables are.
std::vector<Range> variables_of(const dl_phdr_info& library);

}  // namespace hindsight
