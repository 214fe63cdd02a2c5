// From an offset in an object to what its owner would write: ".keys[3]".
#pragma once

#include <string>

#include "harness/supervisor/explain/data_types.hpp"

namespace hindsight {

/// What is sought at an offset.
struct Sought {
  enum class Of : std::uint8_t {
    data,    ///< The smallest part that holds all the bytes.
    lock,    ///< A mutex or the like, whose inside is of no interest.
    object,  ///< The largest part that starts there.
  };

  Of of = Of::data;
  std::uint64_t bytes = 1;
};

/// The standard library's private members are passed over, but for one that says which part of a
/// container is meant. That is the `detail`, as in ".keys" and ".end()".
struct FieldPath {
  std::string text;
  std::string detail;
  const DataType* type = nullptr;  ///< Null unless the path leads to exactly one part.
  bool is_in_bytes = false;  ///< It ends in an array of characters, which could hold anything.

  [[nodiscard]] bool is_bound_of_vector() const;
};

FieldPath field_at(const DataType& type, std::uint64_t offset, Sought sought);

}  // namespace hindsight
