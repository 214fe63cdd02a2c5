#include "harness/supervisor/plugins/catalog.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <set>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/plugins/build_cache.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/workers/worker.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

constexpr auto longest_load = std::chrono::seconds(10);

bool is_library(const fs::path& file) {
  return file.extension() == ".so";
}

bool is_hooked_library(const fs::path& file) {
  return file.string().ends_with(".hooked.so");
}

/// The plug-in library_NAME holds the structures "library/NAME*". Empty for any other.
std::string adapters_in(const fs::path& built_in) {
  std::string prefix = built_in.stem().string();
  return prefix.starts_with("library_") ? prefix.replace(prefix.find('_'), 1, "/") : "";
}

/// The built-in plug-ins to load. Loading a library's adapter runs that library's code, and fails
/// if the library has been removed, so it is loaded only if a target could select it. A target that
/// starts with "lib" but names no library, such as a glob or a typing error, could select any.
std::vector<fs::path> built_in_plugins_for(const std::vector<std::string>& targets) {
  std::vector<fs::path> plugins;
  for (const fs::directory_entry& entry : fs::directory_iterator(support_folder() / "structures")) {
    if (is_library(entry.path()) && !is_hooked_library(entry.path()))
      plugins.push_back(entry.path());
  }
  std::set<std::string> named;
  for (const std::string& target : targets) {
    const auto holder = std::find_if(plugins.begin(), plugins.end(), [&](const fs::path& plugin) {
      return !adapters_in(plugin).empty() && target.starts_with(adapters_in(plugin));
    });
    if (holder != plugins.end()) {
      named.insert(adapters_in(*holder));
    } else if (target.starts_with("lib")) {
      return plugins;
    }
  }
  std::erase_if(plugins, [&](const fs::path& plugin) {
    return !targets.empty() && !adapters_in(plugin).empty() && !named.contains(adapters_in(plugin));
  });
  return plugins;
}

Plugin ready_made(const PluginSource& source, const fs::path& library) {
  const fs::path hooked = hooked_path_of(library);
  const bool has_hooked = access(hooked.c_str(), R_OK) == 0;
  if (ElfFile(library).is_truncated()) throw InputError("the file is truncated; build it again");
  if (has_hooked && ElfFile(hooked).is_truncated()) {
    throw InputError(fmt::format("its instrumented build, {}, is truncated; build it again",
                                 hooked.filename().string()));
  }
  Plugin plugin{source, library, digest_of_joined_files({library, hooked})};
  if (has_hooked) {
    plugin.hooked = hooked;
  } else {
    plugin.why_not_hooked = fmt::format("there is no {} beside it", hooked.filename().string());
  }
  return plugin;
}

/// Warns if the instrumented build is much older than the plain one, since it would test old code.
void warn_if_stale(const Plugin& plugin, Terminal& terminal) {
  if (plugin.hooked.empty()) return;
  std::error_code error;
  const auto age =
      fs::last_write_time(plugin.library, error) - fs::last_write_time(plugin.hooked, error);
  if (!error && age > std::chrono::minutes(10)) {
    terminal.warn(
        fmt::format("{} is older than its plain build; rebuild both", plugin.hooked.string()));
  }
}

std::vector<Structure> describe(Plugin plugin) {
  const Answer answer = ask_worker({.plugin = plugin.library}, longest_load);
  if (!answer.message) throw InputError(answer.problem);
  const auto shared = std::make_shared<const Plugin>(std::move(plugin));
  std::vector<Structure> structures;
  for (const StructureInfo& info : answer.message->structures) structures.push_back({info, shared});
  return structures;
}

}  // namespace

bool names_a_plugin(const std::string& target) {
  const fs::path ending = fs::path(target).extension();
  return ending == ".cpp" || ending == ".cc" || ending == ".cxx" || ending == ".c" ||
         is_library(target);
}

PluginSource plugin_source(const std::string& file, const std::vector<std::string>& flags) {
  std::error_code error;
  PluginSource source{.file = fs::canonical(file, error)};
  if (error) throw InputError("cannot open it: " + error.message());
  if (!fs::is_regular_file(source.file, error)) throw InputError("it is not a file");
  // The ending says what the file is, and a link such as libx.so -> libx.so.1 would lose it.
  if (source.file.extension() != fs::path(file).extension()) {
    source.file = fs::canonical(fs::absolute(file).parent_path()) / fs::path(file).filename();
  }
  if (!is_library(source.file) && !flags.empty()) {
    source.flags = flags;
    source.directory = fs::current_path();
  }
  return source;
}

std::vector<Structure> structures_in(const PluginSource& source, Terminal& terminal) {
  if (access(source.file.c_str(), R_OK) != 0) {
    throw InputError("cannot open it: " + error_text(errno));
  }
  if (!is_library(source.file)) return describe(build_plugin(source, terminal));
  if (is_hooked_library(source.file))
    throw InputError("it is an instrumented build; name the plain one beside it");
  const Plugin plugin = ready_made(source, source.file);
  warn_if_stale(plugin, terminal);
  return describe(plugin);
}

std::vector<Structure> built_in_structures(Terminal& terminal,
                                           const std::vector<std::string>& targets) {
  std::vector<Structure> all;
  for (const fs::path& plugin : built_in_plugins_for(targets)) {
    try {
      const std::vector<Structure> some = describe(ready_made({}, plugin));
      all.insert(all.end(), some.begin(), some.end());
    } catch (const InputError& error) {
      terminal.warn(fmt::format("skipping {}: {}", plugin.string(), error.what()));
    }
  }
  std::sort(all.begin(), all.end(), [](const auto& a, const auto& b) { return a.name < b.name; });
  return all;
}

}  // namespace hindsight
