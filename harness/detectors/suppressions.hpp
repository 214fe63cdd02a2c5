// Which accesses are allowed to race.
#pragma once

#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "harness/runtime/stack_reader.hpp"

namespace hindsight {

/// An access is judged by its innermost frame outside the standard library, which is the place that
/// a report gives. So the answer does not depend on what the compiler inlined. One with no such
/// frame is the adapter's binding's, and is covered.
class Suppressions {
 public:
  Suppressions(std::vector<std::string> globs, StackReader& stacks)
      : globs_(std::move(globs)), stacks_(stacks) {}

  /// For the access that the calling thread is making at `pc`.
  bool cover(const void* pc) { return !globs_.empty() && look_up(pc); }

  /// Whether the race is one of the standard library's own, which its users cannot mend.
  bool is_library_fault(const void* pc);

 private:
  enum class Cover : std::uint8_t { no, yes, depends_on_caller };

  bool look_up(const void* pc);
  [[nodiscard]] bool match(const Stack& stack) const;

  std::vector<std::string> globs_;
  StackReader& stacks_;
  std::unordered_map<const void*, Cover> by_pc_;
  std::map<StackReader::Addresses, bool> by_callers_;
  std::unordered_map<const void*, bool> library_faults_;
};

}  // namespace hindsight
