// What became of each value of a collection whose values are distinct.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "checkers/collections/instants.hpp"

namespace hindsight {

inline constexpr std::uint32_t no_operation = std::numeric_limits<std::uint32_t>::max();

/// Its ranges are trimmed, so that the add ends no later, and the removal starts no earlier, than
/// any other operation on the value. The value is *surely present* strictly between the two.
struct Life {
  InstantRange add;
  InstantRange removal;                ///< The end of time, if it is never removed.
  std::uint32_t adder = no_operation;  ///< None for an initial value.
  std::uint32_t remover = no_operation;
  Atom value = Atom::missing;
};

/// A finished peek that saw a value.
struct Sighting {
  InstantRange range;
  std::uint32_t life = 0;
  std::uint32_t operation = 0;
};

struct Lives {
  std::vector<Life> values;
  std::vector<Sighting> sightings;
  std::uint32_t end = 0;  ///< The last instant.
};

}  // namespace hindsight
