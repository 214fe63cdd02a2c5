#include "harness/supervisor/plugins/portability.hpp"

#include <elfutils/libdw.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <memory>
#include <set>

#include <dwarf.h>
#include "harness/common/system/files.hpp"
#include "harness/common/system/toolchain_files.hpp"
#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

bool mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](auto word) { return text.find(word) != text.npos; });
}

/// They share a folder with other libraries' headers, so only their opening comments tell.
bool is_of_c_library(std::string_view text) {
  constexpr std::size_t opening = 1000;
  return mentions(text.substr(0, opening), {"GNU C Library", "Linux-syscall-note"});
}

class SourceReader {
 public:
  explicit SourceReader(std::vector<std::string> files) : to_read_(std::move(files)) {
    std::erase_if(to_read_, is_toolchain_file);
    for (const std::string& file : to_read_) {
      for (fs::path folder = file; folder != folder.parent_path();)
        folders_.insert(folder = folder.parent_path());
    }
  }

  PortabilitySigns read() {
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows
    for (std::size_t next = 0; next < to_read_.size(); ++next) {
      std::error_code ignored;
      if (!fs::is_regular_file(to_read_[next], ignored)) continue;
      const fs::path file = fs::path(to_read_[next]).lexically_normal();
      if (!read_.insert(file).second || is_toolchain_file(file)) continue;
      const std::string text = read_file(file).value_or("");
      if (is_of_c_library(text)) continue;
      std::size_t number = 0;
      for (std::string& line : lines_of(text)) read_line(std::move(line), file, ++number);
    }
    return signs_;
  }

 private:
  void read_line(std::string line, const fs::path& file, std::size_t number) {
    std::erase_if(line, [](unsigned char c) { return std::isspace(c) != 0; });
    const auto note = [&](std::string& sign, std::initializer_list<std::string_view> words) {
      if (sign.empty() && mentions(line, words))
        sign = fmt::format("{}:{}", file.filename().string(), number);
    };
    note(signs_.architecture_test, {"__x86_64", "__amd64", "__i386", "__aarch64", "__arm__",
                                    "__ARM_ARCH", "ARCH_X86", "ARCH_ARM"});
    note(signs_.compiler_barrier, {R"(("":)"});
    constexpr std::string_view directive = "#include";
    if (!line.starts_with(directive) || line.size() == directive.size()) return;
    // A header that has only macros is not in the debug information.
    const std::size_t start = directive.size() + 1;
    const std::string name = line.substr(start, line.find_first_of(">\"", start) - start);
    to_read_.push_back(file.parent_path() / name);
    if (!included_.insert(name).second) return;
    for (const fs::path& folder : folders_) to_read_.push_back(folder / name);
  }

  std::vector<std::string> to_read_;
  std::set<fs::path> folders_;
  std::set<fs::path> read_;
  std::set<std::string> included_;
  PortabilitySigns signs_;
};

std::vector<std::string> source_files_of(const Plugin& plugin) {
  const ElfFile library(plugin.hooked);
  const std::unique_ptr<Dwarf, int (*)(Dwarf*)> debug(
      dwarf_begin_elf(library.handle(), DWARF_C_READ, nullptr), dwarf_end);
  std::set<std::string> paths;
  Dwarf_Die entry;
  for (Dwarf_CU* unit = nullptr;
       debug != nullptr &&
       dwarf_get_units(debug.get(), unit, &unit, nullptr, nullptr, &entry, nullptr) == 0;) {
    Dwarf_Files* files = nullptr;
    std::size_t count = 0;
    Dwarf_Attribute attribute;
    const char* const folder = dwarf_formstring(dwarf_attr(&entry, DW_AT_comp_dir, &attribute));
    if (dwarf_getsrcfiles(&entry, &files, &count) != 0) continue;
    for (std::size_t index = 0; index < count; ++index) {
      const fs::path path = (fs::path(folder != nullptr ? folder : "") /
                             dwarf_filesrc(files, index, nullptr, nullptr))
                                .lexically_normal();
      paths.insert(plugin.source.built_in() ? built_in_source(path) : path);
    }
  }
  return {paths.begin(), paths.end()};
}

}  // namespace

PortabilitySigns portability_signs_in(const Plugin& plugin) {
  return SourceReader(source_files_of(plugin)).read();
}

}  // namespace hindsight
