#include "harness/supervisor/plugins/instrumentation.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "harness/common/debug/debug_info.hpp"
#include "harness/common/system/files.hpp"
#include "harness/common/x86/hook_sequence.hpp"
#include "harness/common/x86/instruction.hpp"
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
  return matches_any(name, {"", "crtstuff.c", "crt[in].o", "crtbegin*", "crtend*", "*.oS", "_*.o",
                            "cpuinfo.o", "crtfastmath.c", "GCDAProfiling.*", "InstrProfiling*",
                            "crtprec*", "crtoffload*", "offloadstuff.c", "sfp-exceptions.o",
                            "lse-init.o", "*_[1248]_[1-5].o", "*_16_[1-5].o"});
}

/// GCC and Clang each give an instrumented file a constructor that calls __tsan_init.
bool is_hook_constructor(std::string_view name) {
  return name.find("sub_I_00099_") != std::string_view::npos || name == "tsan.module_ctor";
}

struct ObjectFile {
  std::string name;
  bool has_hooks = false;
  bool has_assembler_mark = false;
};

/// Those that are not the runtime's. In a symbol table, each one's name comes before its local
/// symbols.
std::vector<ObjectFile> objects_in(const ElfFile& library) {
  std::vector<ObjectFile> objects;
  for (const ElfSymbol& symbol : library.symbols(SHT_SYMTAB)) {
    if (symbol.type == STT_FILE) objects.push_back({std::string(symbol.name)});
    if (!objects.empty() && is_hook_constructor(symbol.name)) objects.back().has_hooks = true;
    if (!objects.empty() && symbol.name == assembler_mark) objects.back().has_assembler_mark = true;
  }
  // With no constructor at all, the local symbols were discarded, and their absence proves nothing.
  if (std::ranges::none_of(objects, &ObjectFile::has_hooks)) return {};
  std::erase_if(objects, [](const ObjectFile& object) { return is_runtime_object(object.name); });
  return objects;
}

template <class Test>
std::vector<std::string> names_of_objects(const ElfFile& library, Test test) {
  std::vector<std::string> names;
  for (const ObjectFile& object : objects_in(library)) {
    if (test(object) && std::ranges::count(names, object.name) == 0) names.push_back(object.name);
  }
  return names;
}

std::vector<std::string> objects_without_hooks(const ElfFile& library) {
  return names_of_objects(library, std::not_fn(&ObjectFile::has_hooks));
}

bool is_hook_before_assembly(std::string_view code) {
  return code.starts_with(hook_opening) && code[hook_opening.size()] % has_wide_registers ==
                                               static_cast<int>(HookRequest::before_assembly);
}

std::optional<std::uint64_t> find_hidden_instruction(const ElfFile& library) {
  if (library.machine() != EM_X86_64) return std::nullopt;
  for (const auto& [start, code] : library.code()) {
    for (std::size_t at = 0; at < code.size();) {
      const X86Instruction instruction = decode_x86(code.substr(at));
      const bool is_hooked =
          at >= hook_length && is_hook_before_assembly(code.substr(at - hook_length));
      if (instruction.synchronises() && !is_hooked) return start + at;
      at += instruction.length;
    }
  }
  return std::nullopt;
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

std::vector<std::string> objects_built_by_hand(const std::filesystem::path& hooked) {
  const ElfFile plugin(hooked);
  return names_of_objects(plugin, [&](const ObjectFile& object) {
    return plugin.machine() == EM_X86_64 && object.has_hooks && !object.has_assembler_mark;
  });
}

HiddenOrdering hidden_ordering_in(const std::filesystem::path& hooked) {
  static std::map<std::string, HiddenOrdering> answers;
  const auto [entry, is_new] = answers.try_emplace(hooked.string() + file_stamp(hooked));
  if (!is_new) return entry->second;
  const ElfFile plugin(hooked);
  if (const std::vector<std::string> objects = objects_without_hooks(plugin); !objects.empty())
    entry->second.object = objects.front() + ", which is not instrumented";
  if (const auto address = find_hidden_instruction(plugin)) {
    entry->second.instruction = "a fence or an atomic instruction with no hook" +
                                at_place(DebugInfo(hooked).frames_at(*address, {}));
  }
  return entry->second;
}

}  // namespace hindsight
