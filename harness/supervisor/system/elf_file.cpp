#include "harness/supervisor/system/elf_file.hpp"

#include <fcntl.h>
#include <gelf.h>
#include <unistd.h>

#include <algorithm>

namespace hindsight {
namespace {

Elf* begin_reading(const Descriptor& file) {
  elf_version(EV_CURRENT);
  return file ? elf_begin(file.get(), ELF_C_READ, nullptr) : nullptr;
}

struct ElfSection {
  GElf_Shdr header;
  Elf_Data* data;
};

/// Those of this type that have all these flags.
std::vector<ElfSection> sections_of(Elf* elf, Elf64_Word type, Elf64_Xword flags = 0) {
  std::vector<ElfSection> found;
  for (Elf_Scn* section = elf_nextscn(elf, nullptr); section != nullptr;
       section = elf_nextscn(elf, section)) {
    GElf_Shdr header{};
    gelf_getshdr(section, &header);
    if (header.sh_type != type || (header.sh_flags & flags) != flags) continue;
    if (Elf_Data* data = elf_getdata(section, nullptr)) found.push_back({header, data});
  }
  return found;
}

std::string_view string_of(Elf* elf, const ElfSection& section, std::size_t offset) {
  const char* text = elf_strptr(elf, section.header.sh_link, offset);
  return text != nullptr ? text : "";
}

}  // namespace

ElfFile::ElfFile(const std::filesystem::path& path)
    : file_(open(path.c_str(), O_RDONLY | O_CLOEXEC)), elf_(begin_reading(file_), elf_end) {}

bool ElfFile::is_truncated() const {
  const auto length =
      static_cast<std::uint64_t>(std::max<off_t>(lseek(file_.get(), 0, SEEK_END), 0));
  if (length < sizeof(GElf_Ehdr))
    return std::string_view(ELFMAG).starts_with(contents_of(file_).substr(0, SELFMAG));
  GElf_Ehdr header{};
  if (gelf_getehdr(handle(), &header) == nullptr) return false;
  const auto lacks = [&](std::uint64_t offset, std::uint64_t size) {
    return size > length - std::min(offset, length);
  };
  for (int index = 0; index < header.e_phnum; ++index) {
    GElf_Phdr segment{};
    if (gelf_getphdr(handle(), index, &segment) == nullptr) return true;
    if (lacks(segment.p_offset, segment.p_filesz)) return true;
  }
  return lacks(header.e_shoff, std::uint64_t{header.e_shnum} * header.e_shentsize);
}

int ElfFile::machine() const {
  GElf_Ehdr header{};
  gelf_getehdr(handle(), &header);
  return header.e_machine;
}

std::vector<std::string> ElfFile::dynamic_strings(Elf64_Sxword tag) const {
  std::vector<std::string> found;
  for (const ElfSection& section : sections_of(handle(), SHT_DYNAMIC)) {
    GElf_Dyn entry{};
    for (int index = 0; gelf_getdyn(section.data, index, &entry) != nullptr; ++index) {
      // NOLINTNEXTLINE(cppcoreguidelines-pro-type-union-access)
      if (entry.d_tag == tag) found.emplace_back(string_of(handle(), section, entry.d_un.d_val));
    }
  }
  return found;
}

std::vector<ElfSymbol> ElfFile::symbols(Elf64_Word table) const {
  std::vector<ElfSymbol> found;
  for (const ElfSection& section : sections_of(handle(), table)) {
    GElf_Sym entry{};
    for (int index = 0; gelf_getsym(section.data, index, &entry) != nullptr; ++index) {
      found.push_back({.name = string_of(handle(), section, entry.st_name),
                       .type = GELF_ST_TYPE(entry.st_info),
                       .local = GELF_ST_BIND(entry.st_info) == STB_LOCAL,
                       .defined = entry.st_shndx != SHN_UNDEF,
                       .address = entry.st_value,
                       .size = entry.st_size});
    }
  }
  return found;
}

std::map<std::uint64_t, ElfPointer> ElfFile::pointers() const {
  const std::vector<ElfSymbol> dynamic = symbols(SHT_DYNSYM);
  std::map<std::uint64_t, ElfPointer> found;
  for (const ElfSection& section : sections_of(handle(), SHT_RELA, SHF_ALLOC)) {
    GElf_Rela entry{};
    for (int index = 0; gelf_getrela(section.data, index, &entry) != nullptr; ++index) {
      if (GELF_R_SYM(entry.r_info) >= dynamic.size()) continue;
      // A relative relocation names symbol 0, which has no name and the address 0.
      const ElfSymbol& symbol = dynamic[GELF_R_SYM(entry.r_info)];
      found[entry.r_offset] = {symbol.defined ? "" : symbol.name,
                               symbol.address + static_cast<std::uint64_t>(entry.r_addend)};
    }
  }
  return found;
}

std::map<std::uint64_t, std::string_view> ElfFile::code() const {
  std::map<std::uint64_t, std::string_view> found;
  for (const auto& [header, data] : sections_of(handle(), SHT_PROGBITS, SHF_EXECINSTR))
    found[header.sh_addr] = {static_cast<const char*>(data->d_buf), data->d_size};
  return found;
}

}  // namespace hindsight
