#include "harness/worker/program/loader.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <algorithm>
#include <boost/core/demangle.hpp>

#include "checkers/base/text.hpp"
#include "harness/worker/base/endings.hpp"
#include "harness/worker/executors/recording.hpp"
#include "harness/worker/program/description.hpp"
#include "harness/worker/program/replaced_new.hpp"

namespace hindsight {
namespace {

[[noreturn]] void refuse(const std::string& reason) {
  end_worker(Ending::refused, reason);
}

std::string explain_undefined(const std::string& symbol, const std::string& path) {
  if (symbol.starts_with("__asan_") || symbol.starts_with("__ubsan_")) {
    return path.ends_with(".hooked.so")
               ? "it links code that was built with another sanitizer. Build that code without it"
               : "its sanitizer's library is not linked. With Clang, link it with -shared-libsan";
  }
  return fmt::format(
      "nothing defines {}. Link its library or source file, as in '-- -lNAME', or in CMake add it "
      "to LIBRARIES",
      abbreviated(boost::core::demangle(symbol.c_str()), 200));
}

std::string explain_load_error(std::string_view error, const std::string& path) {
  constexpr std::string_view undefined = "undefined symbol: ";
  // Preloading it, as we do GCC's, crashes before main.
  if (error.find("libclang_rt.tsan") != std::string_view::npos) {
    return "Clang's ThreadSanitizer does not work in a plug-in. Use GCC's, or '--races' instead";
  }
  // As in "/lib/libstdc++.so.6: version `GLIBCXX_3.4.32' not found (required by x.so)".
  if (const auto end = error.find("' not found (required by "); end != std::string_view::npos) {
    const std::string_view library = error.substr(0, error.find(": version `"));
    const std::string_view version = error.substr(0, end).substr(error.rfind('`', end) + 1);
    return fmt::format(
        "it needs version {} of {}, which that copy lacks. {}", version, library,
        version.starts_with("GLIBC_")
            ? "Build it on this system"
            : "Put the folder of the copy that it was built with in LD_LIBRARY_PATH");
  }
  if (const auto end = error.find(": cannot allocate memory in static TLS block");
      end != std::string_view::npos) {
    return fmt::format(
        "{} needs more thread-local storage than a plug-in can have. If it is an allocator, such "
        "as jemalloc, link without it: a plug-in cannot replace malloc. For another library, set "
        "GLIBC_TUNABLES=glibc.rtld.optional_static_tls=1048576",
        error.substr(0, end));
  }
  if (error.starts_with(path + ": ")) {
    error.remove_prefix(path.size() + 2);
  } else if (const auto end = error.find(": cannot open shared object file");
             end != std::string_view::npos) {
    return fmt::format("it needs {}. Install that library, or add its folder to LD_LIBRARY_PATH",
                       error.substr(0, end));
  }
  if (!error.starts_with(undefined)) return std::string(error);
  return explain_undefined(std::string(error.substr(undefined.size())), path);
}

}  // namespace

void* open_plugin(const std::string& path) {
  plugin_path = path.c_str();
  const StructureCode constructors;
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  const Uncontrolled harness;
  if (library == nullptr) refuse("it does not load: " + explain_load_error(dlerror(), path));
  watch_for_exit();
  return library;
}

std::vector<LoadedStructure> structures_of(void* library) {
  std::vector<LoadedStructure> structures;
  const auto* links = static_cast<const hindsight_link* const*>(dlsym(library, "hindsight_links"));
  for (const auto* link = links != nullptr ? *links : nullptr; link != nullptr; link = link->next) {
    if (link->version != HINDSIGHT_PLUGIN_VERSION) {
      refuse(
          fmt::format("it was built for version {} of the plug-in interface, and this hindsight "
                      "has version {}; rebuild it with this hindsight's headers",
                      link->version, HINDSIGHT_PLUGIN_VERSION));
    }
    const hindsight_structure& entry = *link->structure;
    if (entry.name == nullptr || *entry.name == '\0') refuse("one of its structures has no name");
    structures.push_back({entry, describe(entry)});
  }
  if (structures.empty()) {
    refuse(
        "it registers no structure; add a line such as HINDSIGHT_MAP(MyMap, \"my/map\"); or, "
        "in C, HINDSIGHT_REGISTER(my_map);");
  }

  std::sort(structures.begin(), structures.end(),
            [](const auto& a, const auto& b) { return a.info.name < b.info.name; });
  const auto twin = std::adjacent_find(structures.begin(), structures.end(),
                                       [](auto& a, auto& b) { return a.info.name == b.info.name; });
  if (twin != structures.end()) {
    refuse(fmt::format("it registers {} twice; give each structure a name of its own",
                       in_quotes(twin->info.name)));
  }
  return structures;
}

}  // namespace hindsight
