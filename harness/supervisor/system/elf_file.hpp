// What a shared library needs and defines, read with libelf and without loading it.
#pragma once

#include <elf.h>

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "harness/common/system/descriptor.hpp"

struct Elf;

namespace hindsight {

struct ElfSymbol {
  std::string_view name;
  int type = STT_NOTYPE;
  bool local = false;
  bool defined = false;
  std::uint64_t address = 0;
  std::uint64_t size = 0;
};

/// What the loader makes a word point to: another library's symbol, or an address in this one.
struct ElfPointer {
  std::string_view import;
  std::uint64_t address = 0;
};

/// A file that is missing, damaged or not ELF reads as one with little or nothing in it. Addresses
/// are those of the file, before it is loaded. Each view lasts as long as the ElfFile.
class ElfFile {
 public:
  explicit ElfFile(const std::filesystem::path& path);

  /// Whether it ends before what its headers describe. The dynamic loader does not check that, and
  /// gets SIGBUS at the first page that is missing.
  [[nodiscard]] bool is_truncated() const;

  /// Such as EM_X86_64, or EM_NONE.
  [[nodiscard]] int machine() const;

  /// The strings of the dynamic entries with this tag, such as DT_NEEDED.
  [[nodiscard]] std::vector<std::string> dynamic_strings(Elf64_Sxword tag) const;

  /// `table` is SHT_DYNSYM or SHT_SYMTAB. In the table's order.
  [[nodiscard]] std::vector<ElfSymbol> symbols(Elf64_Word table) const;

  /// Its dynamic relocations, by the address of the word that each fills.
  [[nodiscard]] std::map<std::uint64_t, ElfPointer> pointers() const;

  /// Its executable sections, by address.
  [[nodiscard]] std::map<std::uint64_t, std::string_view> code() const;

  /// For libdw. It may be null.
  [[nodiscard]] Elf* handle() const { return elf_.get(); }

 private:
  Descriptor file_;
  std::unique_ptr<Elf, int (*)(Elf*)> elf_;
};

}  // namespace hindsight
