#include "harness/supervisor/workers/sanitizers.hpp"

#include <elf.h>
#include <fmt/format.h>

#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {
namespace {

bool must_be_preloaded(std::string_view library) {
  for (const char* prefix : {"libasan.", "libtsan.", "liblsan.", "libclang_rt.asan"}) {
    if (library.starts_with(prefix)) return true;
  }
  return false;
}

std::string located(const std::string& library, const ElfFile& file) {
  std::istringstream folders(joined(file.dynamic_strings(DT_RUNPATH), ":"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path path = std::filesystem::path(folder) / library;
    std::error_code ignored;
    if (std::filesystem::exists(path, ignored)) return path;
  }
  return library;
}

}  // namespace

std::vector<std::string> sanitizer_environment(const std::string& plugin) {
  const ElfFile file(plugin);
  std::vector<std::string> preloads;
  for (const std::string& library : file.dynamic_strings(DT_NEEDED)) {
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

bool has_sanitizer_report(std::string_view output) {
  return output.find("Sanitizer:") != std::string_view::npos;  // "SUMMARY: ThreadSanitizer: ..."
}

}  // namespace hindsight
