// What a shared library needs and defines, read without loading it.
#pragma once

#include <elf.h>

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

struct ElfSymbol {
  std::string_view name;  ///< Lasts as long as the ElfFile.
  int type = STT_NOTYPE;
  bool local = false;
  bool defined = false;
};

/// A file that is missing, damaged or not 64-bit ELF reads as one with little or nothing in it.
class ElfFile {
 public:
  explicit ElfFile(const std::filesystem::path& path);

  /// Whether it ends before what its headers describe. The dynamic loader does not check that, and
  /// gets SIGBUS at the first page that is missing.
  [[nodiscard]] bool is_truncated() const;

  /// The strings of the dynamic entries with this tag, such as DT_NEEDED.
  [[nodiscard]] std::vector<std::string> dynamic_strings(Elf64_Sxword tag) const;

  /// `table` is SHT_DYNSYM or SHT_SYMTAB. In the table's order.
  [[nodiscard]] std::vector<ElfSymbol> symbols(Elf64_Word table) const;

 private:
  /// Calls `visit(entry, text_at)` for each entry in the sections of this type.
  template <class Entry, class Visit>
  void for_each_entry(Elf64_Word section_type, const Visit& visit) const;

  std::string bytes_;
};

}  // namespace hindsight
