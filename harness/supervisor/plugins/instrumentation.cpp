#include "harness/supervisor/plugins/instrumentation.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <set>
#include <vector>

#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/shared_libraries.hpp"

namespace hindsight {
namespace {

using SymbolNames = std::set<std::string, std::less<>>;

bool matches_any(const std::string& name, std::initializer_list<const char*> globs) {
  return std::ranges::any_of(globs,
                             [&](const char* glob) { return fnmatch(glob, name.c_str(), 0) == 0; });
}

/// The worker interposes what matters in these.
bool is_runtime_library(const std::string& name) {
  return matches_any(name, {"libc.so*", "libm.so*", "libmvec.so*", "libpthread.so*", "libdl.so*",
                            "librt.so*", "ld-linux*", "libgcc_s.so*", "libatomic.so*",
                            "libstdc++.so*", "libc++.so*", "libc++abi.so*", "libunwind.so*"});
}

/// What the compiler's driver links unasked, from its start files, libgcc and libc_nonshared.
bool is_runtime_object(const std::string& name) {
  return matches_any(
      name, {"", "crtstuff.c", "crt[in].o", "crtbegin*", "crtend*", "*.oS", "_*.o", "cpuinfo.o",
             "sfp-exceptions.o", "lse-init.o", "*_[1248]_[1-5].o", "*_16_[1-5].o"});
}

/// GCC and Clang each give an instrumented file a constructor that calls __tsan_init.
bool is_hook_constructor(std::string_view name) {
  return name.find("sub_I_00099_") != std::string_view::npos || name == "tsan.module_ctor";
}

/// In a symbol table, each object file's name comes before its local symbols.
std::vector<std::string> objects_without_hooks(const ElfFile& library) {
  std::vector<std::pair<std::string, bool>> objects;
  for (const ElfSymbol& symbol : library.symbols(SHT_SYMTAB)) {
    if (symbol.type == STT_FILE) objects.emplace_back(symbol.name, false);
    if (!objects.empty() && is_hook_constructor(symbol.name)) objects.back().second = true;
  }
  std::vector<std::string> names;
  // With no constructor at all, the local symbols were discarded, and their absence proves nothing.
  if (std::ranges::none_of(objects, [](const auto& object) { return object.second; })) return names;
  for (const auto& [name, has_constructor] : objects) {
    if (!has_constructor && !is_runtime_object(name) && std::ranges::count(names, name) == 0)
      names.push_back(name);
  }
  return names;
}

SymbolNames imports_of(const ElfFile& library) {
  SymbolNames names;
  for (const ElfSymbol& symbol : library.symbols(SHT_DYNSYM)) {
    if (!symbol.defined) names.emplace(symbol.name);
  }
  return names;
}

bool has_hooks(const SymbolNames& imports) {
  return imports.contains("__tsan_init");
}

/// Removes the functions that `library` defines from `wanted`, and says whether there were any.
bool supplies(const ElfFile& library, SymbolNames& wanted) {
  bool any = false;
  for (const ElfSymbol& symbol : library.symbols(SHT_DYNSYM)) {
    const bool is_function = symbol.type == STT_FUNC || symbol.type == STT_GNU_IFUNC;
    if (!symbol.defined || symbol.local || !is_function) continue;
    if (const auto found = wanted.find(symbol.name); found != wanted.end()) {
      wanted.erase(found);
      any = true;
    }
  }
  return any;
}

}  // namespace

std::vector<std::string> parts_without_hooks(const std::filesystem::path& hooked) {
  const ElfFile plugin(hooked);
  SymbolNames wanted = imports_of(plugin);
  if (!has_hooks(wanted)) return {hooked.filename()};
  std::vector<std::string> parts = objects_without_hooks(plugin);
  if (std::ranges::all_of(plugin.dynamic_strings(DT_NEEDED), is_runtime_library)) return parts;

  std::vector<ElfFile> runtimes;
  std::vector<std::filesystem::path> others;
  for (const std::filesystem::path& path : libraries_needed_by(hooked)) {
    if (is_runtime_library(path.filename())) {
      runtimes.emplace_back(path);
    } else {
      others.push_back(path);
    }
  }
  for (const std::filesystem::path& path : others) {
    // The worker has the runtimes loaded already, so theirs is the malloc that gets called.
    for (const ElfFile& runtime : runtimes) supplies(runtime, wanted);
    const ElfFile library(path);
    if (!supplies(library, wanted)) continue;
    SymbolNames imports = imports_of(library);
    if (!has_hooks(imports)) {
      parts.push_back(path.filename());
      continue;
    }
    wanted.merge(imports);
    std::ranges::copy(objects_without_hooks(library), std::back_inserter(parts));
  }
  return parts;
}

std::string object_without_hooks(const std::filesystem::path& hooked) {
  const std::vector<std::string> objects = objects_without_hooks(ElfFile(hooked));
  return objects.empty() ? "" : objects.front();
}

}  // namespace hindsight
