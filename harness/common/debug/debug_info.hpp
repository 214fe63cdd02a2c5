// One library's debug information, read with libdw as it is needed.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "harness/common/debug/entries.hpp"
#include "harness/common/protocol/stacks.hpp"

namespace hindsight {

/// Addresses are those of the file, before it is loaded. A file that is missing, damaged or
/// stripped knows nothing. It keeps no descriptor open, and its entries last as long as it does.
class DebugInfo {
 public:
  /// If the library has none itself, it tries the system's separate file for that build.
  explicit DebugInfo(const std::string& library);

  /// The function at `address`, then each inlined function and block that holds it, inwards.
  std::vector<Dwarf_Die> scopes_at(std::uint64_t address);

  /// Innermost first, with inlined functions and the standard library's. `callee` is the function
  /// that the code at `address` calls, if that is known.
  Stack frames_at(std::uint64_t address, std::string_view callee = {});

  /// The variables at fixed addresses, by address, that are defined beside the code at `address`.
  const std::map<std::uint64_t, Dwarf_Die>& statics_beside(std::uint64_t address);

  /// An address in each compilation unit.
  [[nodiscard]] std::vector<std::uint64_t> unit_addresses() const;

 private:
  template <class Item>
  struct Extent {
    std::uint64_t end;
    Item item;
  };

  struct Unit {
    Dwarf_Die entry;
    std::uint64_t address = 0;
    bool is_indexed = false;
    std::map<std::uint64_t, Extent<Dwarf_Die>> functions;
    std::map<std::uint64_t, Dwarf_Die> statics;
  };

  void open(const std::string& path);
  Unit* unit_at(std::uint64_t address);
  static void index(Dwarf_Die parent, Unit& unit);
  const std::string& name_of(Dwarf_Die function);

  std::unique_ptr<Elf, int (*)(Elf*)> elf_{nullptr, elf_end};
  std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf_{nullptr, dwarf_end};
  std::vector<Unit> units_;
  std::map<std::uint64_t, Extent<std::size_t>> unit_extents_;
  std::map<const void*, std::string> function_names_;  // by the address of the declaration
};

}  // namespace hindsight
