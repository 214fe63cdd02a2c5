// The state of the structure's pages: which it has protected, reserved or unmapped. The harness
// reads and restores the structure's memory, and would fault on those.
#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <vector>

#include "harness/controlled/process/address_space.hpp"

namespace hindsight {

struct PageState {
  enum class Kind : std::uint8_t {
    anonymous,
    reserved,  ///< Mapped with no access, and so still all zero.
    unmapped,  ///< It keeps its place and its contents, for a checkpoint to go back to.
    foreign,   ///< A file or a shared mapping has replaced it, and cannot be put back.
  };

  int protection = PROT_READ | PROT_WRITE;  ///< As for mprotect.
  Kind kind = Kind::anonymous;

  /// A file may be shorter than its mapping, and reading past its end would fault.
  [[nodiscard]] bool is_readable() const {
    return (protection & PROT_READ) != 0 && kind != Kind::foreign;
  }
  bool operator==(const PageState&) const = default;
};

/// Call it uncontrolled. Memory that it has not been told of is in the default state.
class Protections {
 public:
  void note(Range pages, PageState state);

  /// It allocates nothing, so a signal handler may call it.
  [[nodiscard]] PageState at(const void* address) const;
  /// The parts of `memory` that are in a state that `accepts`.
  [[nodiscard]] std::vector<Range> parts_of(std::span<const Range> memory,
                                            const std::function<bool(PageState)>& accepts) const;

  /// Makes all of `memory` readable and writable, until `apply`.
  void lift(std::span<const Range> memory) const;
  /// Gives the noted protections to `memory`, which must be readable and writable.
  void apply(std::span<const Range> memory) const;

 private:
  struct Span {
    std::uintptr_t end = 0;
    PageState state;
  };

  /// Calls `visit(part, state)` for each part of `range` that has a span, in order.
  template <class Visit>
  void for_each_part(Range range, const Visit& visit) const;

  std::map<std::uintptr_t, Span> spans_;  // by start; they do not overlap
};

}  // namespace hindsight
