#include "harness/supervision/sanitizers.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <cstring>
#include <sstream>

#include "checkers/text.hpp"
#include "harness/system/files.hpp"
#include "harness/system/process.hpp"

namespace hindsight {
namespace {

/// All zero if it lies outside the file.
template <class Part>
Part part_at(std::string_view file, std::uint64_t offset) {
  Part part{};
  if (offset <= file.size() && file.size() - offset >= sizeof part) {
    std::memcpy(&part, &file[offset], sizeof part);
  }
  return part;
}

/// The strings of a shared library's dynamic entries with this tag.
std::vector<std::string> dynamic_strings(const std::string& file, Elf64_Sxword tag) {
  std::vector<std::string> found;
  const auto header = part_at<Elf64_Ehdr>(file, 0);
  if (!file.starts_with(ELFMAG) || header.e_ident[EI_CLASS] != ELFCLASS64) return found;
  const auto section = [&](std::uint64_t index) {
    return part_at<Elf64_Shdr>(file, header.e_shoff + index * sizeof(Elf64_Shdr));
  };
  for (std::uint64_t index = 0; index < header.e_shnum; ++index) {
    if (section(index).sh_type != SHT_DYNAMIC) continue;
    const std::uint64_t strings = section(section(index).sh_link).sh_offset;
    for (std::uint64_t at = section(index).sh_offset;; at += sizeof(Elf64_Dyn)) {
      const auto entry = part_at<Elf64_Dyn>(file, at);
      if (entry.d_tag == DT_NULL) break;
      const std::uint64_t text = strings + entry.d_un.d_val;
      if (entry.d_tag == tag && text < file.size()) found.emplace_back(&file[text]);
    }
  }
  return found;
}

bool must_be_preloaded(std::string_view library) {
  for (const char* prefix : {"libasan.", "libtsan.", "liblsan.", "libclang_rt.asan"}) {
    if (library.starts_with(prefix)) return true;
  }
  return false;
}

std::string located(const std::string& library, const std::string& file) {
  std::istringstream folders(joined(dynamic_strings(file, DT_RUNPATH), ":"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path path = std::filesystem::path(folder) / library;
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) return path;
  }
  return library;
}

}  // namespace

std::vector<std::string> sanitizer_environment(const std::string& plugin) {
  const std::string file = read_file(plugin).value_or("");
  std::vector<std::string> preloads;
  for (const std::string& library : dynamic_strings(file, DT_NEEDED)) {
    if (must_be_preloaded(library)) preloads.push_back(located(library, file));
  }
  std::vector<std::string> entries;
  // These two report and carry on by default, which would end in a pass.
  for (const char* name : {"UBSAN_OPTIONS", "TSAN_OPTIONS"}) {
    entries.push_back(
        fmt::format("{}=halt_on_error=1:{}", name, environment_value(name).value_or("")));
  }
  if (preloads.empty()) return entries;
  if (const auto theirs = environment_value("LD_PRELOAD")) preloads.push_back(*theirs);
  entries.push_back("LD_PRELOAD=" + joined(preloads, ":"));
  return entries;
}

}  // namespace hindsight
