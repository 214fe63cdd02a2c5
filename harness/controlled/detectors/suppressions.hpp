// Which accesses are allowed to race.
#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "harness/controlled/process/stack_reader.hpp"

namespace hindsight {

/// An access is judged by its innermost frame outside the standard library, which is the place that
/// a report gives. So the answer does not depend on what the compiler inlined.
class Suppressions {
 public:
  enum class Cover : std::uint8_t {
    checked,
    suppressed,
    /// It has no such frame, as in the adapter's binding. No glob can match it, so it is checked,
    /// but it does not show that any of the structure was.
    placeless,
  };

  Suppressions(std::vector<std::string> globs, StackReader& stacks)
      : globs_(std::move(globs)), stacks_(stacks) {}

  /// For the access that the calling thread is making at `pc`.
  Cover judge(const void* pc) { return globs_.empty() ? Cover::checked : look_up(pc); }

  /// Whether the calling thread is in a free that the C++ library makes for an object whose
  /// references it counts, such as an exception's message. We do not see the counting.
  bool is_free_of_shared_library_object();

  /// Whether the race between that read and the calling thread's write is one of the standard
  /// library's own, which its users cannot mend.
  bool is_library_fault(const void* earlier_read);

 private:
  Cover look_up(const void* pc);
  bool is_in_atomic_shared_ptr(const StackReader::Addresses& addresses);
  [[nodiscard]] Cover match(const Stack& stack) const;

  std::vector<std::string> globs_;
  StackReader& stacks_;
  std::unordered_map<const void*, Cover> by_pc_;
  std::map<StackReader::Addresses, Cover> by_callers_;
  std::map<StackReader::Addresses, bool> in_atomic_shared_ptr_;
};

}  // namespace hindsight
