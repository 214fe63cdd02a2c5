#include "harness/supervisor/system/elf_file.hpp"

#include <algorithm>
#include <cstring>

#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

/// As much of the range as lies in `bytes`.
std::string_view clipped(std::string_view bytes, std::uint64_t offset, std::uint64_t size) {
  return bytes.substr(std::min<std::uint64_t>(offset, bytes.size()), size);
}

/// All zero if it lies outside `bytes`.
template <class Record>
Record record_at(std::string_view bytes, std::uint64_t offset) {
  Record record{};
  const std::string_view found = clipped(bytes, offset, sizeof record);
  if (found.size() == sizeof record) std::memcpy(&record, found.data(), sizeof record);
  return record;
}

}  // namespace

ElfFile::ElfFile(const std::filesystem::path& path) : bytes_(read_file(path).value_or("")) {}

template <class Entry, class Visit>
void ElfFile::for_each_entry(Elf64_Word section_type, const Visit& visit) const {
  const auto header = record_at<Elf64_Ehdr>(bytes_, 0);
  if (!bytes_.starts_with(ELFMAG) || header.e_ident[EI_CLASS] != ELFCLASS64) return;
  const auto section_at = [&](std::uint64_t index) {
    return record_at<Elf64_Shdr>(bytes_, header.e_shoff + index * sizeof(Elf64_Shdr));
  };
  for (std::uint64_t index = 0; index < header.e_shnum; ++index) {
    const Elf64_Shdr section = section_at(index);
    if (section.sh_type != section_type) continue;
    const Elf64_Shdr strings = section_at(section.sh_link);
    const auto text_at = [&](std::uint64_t offset) {
      const std::string_view rest =
          clipped(clipped(bytes_, strings.sh_offset, strings.sh_size), offset, strings.sh_size);
      return rest.substr(0, rest.find('\0'));
    };
    const std::string_view entries = clipped(bytes_, section.sh_offset, section.sh_size);
    for (std::size_t at = 0; at + sizeof(Entry) <= entries.size(); at += sizeof(Entry)) {
      visit(record_at<Entry>(entries, at), text_at);
    }
  }
}

bool ElfFile::is_truncated() const {
  if (bytes_.size() < sizeof(Elf64_Ehdr))
    return std::string_view(ELFMAG).starts_with(bytes_.substr(0, SELFMAG));
  const auto header = record_at<Elf64_Ehdr>(bytes_, 0);
  if (!bytes_.starts_with(ELFMAG) || header.e_ident[EI_CLASS] != ELFCLASS64) return false;
  const auto lacks = [&](std::uint64_t offset, std::uint64_t size) {
    return clipped(bytes_, offset, size).size() < size;
  };
  for (std::uint64_t index = 0; index < header.e_phnum; ++index) {
    const auto segment = record_at<Elf64_Phdr>(bytes_, header.e_phoff + index * sizeof(Elf64_Phdr));
    if (lacks(segment.p_offset, segment.p_filesz)) return true;
  }
  return lacks(header.e_phoff, header.e_phnum * sizeof(Elf64_Phdr)) ||
         lacks(header.e_shoff, header.e_shnum * sizeof(Elf64_Shdr));
}

std::vector<std::string> ElfFile::dynamic_strings(Elf64_Sxword tag) const {
  std::vector<std::string> found;
  for_each_entry<Elf64_Dyn>(SHT_DYNAMIC, [&](const Elf64_Dyn& entry, const auto& text_at) {
    if (entry.d_tag == tag) found.emplace_back(text_at(entry.d_un.d_val));
  });
  return found;
}

std::vector<ElfSymbol> ElfFile::symbols(Elf64_Word table) const {
  std::vector<ElfSymbol> found;
  for_each_entry<Elf64_Sym>(table, [&](const Elf64_Sym& entry, const auto& text_at) {
    found.push_back({.name = text_at(entry.st_name),
                     .type = ELF64_ST_TYPE(entry.st_info),
                     .local = ELF64_ST_BIND(entry.st_info) == STB_LOCAL,
                     .defined = entry.st_shndx != SHN_UNDEF});
  });
  return found;
}

}  // namespace hindsight
