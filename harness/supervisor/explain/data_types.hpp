// The layout of the structure's types, from its debug information.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "harness/common/debug/entries.hpp"

namespace hindsight {

struct DataType {
  enum class Kind : std::uint8_t {
    signed_number,
    unsigned_number,
    boolean,
    pointer,
    array,
    record
  };

  struct Member {
    std::string name;  ///< Empty for a base class, or an anonymous struct or union.
    std::uint64_t offset;
    const DataType* type;
  };

  Kind kind = Kind::signed_number;
  std::string name;         ///< Without scopes or template arguments.
  std::uint64_t size = 0;   ///< 0 for an array with no bound.
  bool is_library = false;  ///< It is declared by the standard library.
  const DataType* element = nullptr;
  std::optional<Dwarf_Die> pointee;
  std::vector<Member> members;  ///< Those that hold data.

  /// Whether it ends in an array that goes on for as long as its block does.
  [[nodiscard]] bool is_open_ended() const;
  /// Each compilation unit has its own copy of a type.
  [[nodiscard]] bool is_like(const DataType& other) const {
    return kind == other.kind && size == other.size && name == other.name;
  }
  /// Whether it is, or has as a part, a `part` at that offset.
  [[nodiscard]] bool has_at(std::uint64_t offset, const DataType& part) const;
};

/// Each result lasts as long as the table, and is null for void, a function, or a type that is only
/// declared.
class TypeTable {
 public:
  /// Of a variable or a member.
  const DataType* type_of(Dwarf_Die holder);
  const DataType* target_of(const DataType& pointer);

 private:
  const DataType* read(Dwarf_Die entry);
  const DataType* read_array(Dwarf_Die entry);
  void read_members(Dwarf_Die entry, DataType& record);
  bool is_from_library(Dwarf_Die entry);

  std::map<const void*, DataType> types_;  // by the address of the entry
  std::map<const char*, bool> library_files_;
};

}  // namespace hindsight
