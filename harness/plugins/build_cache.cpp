// A slot is named after the compiler's fingerprint and the directory of the flags. It holds the
// list of files that the linker read, and a folder of libraries for each state that those were in.
#include "harness/plugins/build_cache.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <sstream>

#include "checkers/text.hpp"
#include "harness/plugins/compiler.hpp"
#include "harness/system/digest.hpp"
#include "harness/system/files.hpp"
#include "harness/system/interrupts.hpp"
#include "harness/system/locations.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

constexpr auto kept_unused = std::chrono::days(14);
constexpr const char* library_name = "plugin.so";
constexpr const char* hooked_problem_name = "not-hooked";
constexpr const char* identity_name = "build";

std::string state_of(const std::string& link_inputs) {
  std::string state;
  std::istringstream lines(link_inputs);
  for (std::string path; std::getline(lines, path);) state += file_stamp(path);
  return digest(state);
}

/// If only the instrumented build fails, the folder gets a note of why in its place.
Compiler::Built build_both(const Compiler& compiler, const fs::path& folder) {
  std::future<void> hooked = std::async(
      std::launch::async, [&] { compiler.build_hooked(hooked_path_of(folder / library_name)); });
  Compiler::Built built = compiler.build(folder / library_name);
  try {
    hooked.get();
  } catch (const InputError& error) {
    if (interrupted()) throw;
    replace_file(folder / hooked_problem_name,
                 std::string("with -fsanitize=thread ") + error.what());
  }
  return built;
}

void evict_unused(const fs::path& slots) {
  std::error_code error;
  const auto now = fs::file_time_type::clock::now();
  for (fs::directory_iterator slot(slots, error); !error && slot != fs::directory_iterator();
       slot.increment(error)) {
    std::error_code gone;
    const auto used = slot->last_write_time(gone);
    if (!gone && now - used > kept_unused) fs::remove_all(slot->path(), gone);
  }
}

}  // namespace

Plugin build_plugin(const PluginSource& source, Terminal& terminal) {
  const Compiler compiler(source);
  const std::string fingerprint = compiler.fingerprint();
  const fs::path slots = cache_folder() / "plugins";
  const fs::path slot = slots / digest(packed({fingerprint, source.directory, HINDSIGHT_VERSION}));
  const auto plugin_at = [&](const std::string& state) {
    Plugin plugin{source, slot / state / library_name,
                  read_file(slot / state / identity_name).value_or(digest(fingerprint + state))};
    if (const auto problem = read_file(slot / state / hooked_problem_name)) {
      plugin.why_not_hooked = *problem;
    } else {
      plugin.hooked = hooked_path_of(plugin.library);
    }
    return plugin;
  };

  std::error_code ignored;
  if (const auto inputs = read_file(slot / "link-inputs")) {
    Plugin cached = plugin_at(state_of(*inputs));
    fs::last_write_time(slot, fs::file_time_type::clock::now(), ignored);
    if (fs::exists(cached.library, ignored)) return cached;
  }

  terminal.note(fmt::format("Compiling {}", printable(source.file.filename().string())));
  evict_unused(slots);
  fs::create_directories(slot, ignored);
  const TemporaryFolder draft(slot);
  const Compiler::Built built = build_both(compiler, draft.path());
  if (!built.warnings.empty()) terminal.note(printable_lines(built.warnings));
  if (!fs::exists(draft.path() / library_name, ignored)) {
    throw InputError("the compiler made no library; remove flags such as -c, -E and -o");
  }

  std::vector<std::string> paths(built.link_inputs.begin(), built.link_inputs.end());
  std::sort(paths.begin(), paths.end());
  paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
  const std::string inputs = joined(paths, "\n");
  // A build of files that were being edited is good for this run, but must not be found again.
  const bool steady = compiler.fingerprint() == fingerprint;
  const std::string state = steady ? state_of(inputs) : digest(draft.path().string());
  // Unlike the state, this is the same where the same files were installed at another time.
  replace_file(
      draft.path() / identity_name,
      digest(fingerprint + (steady ? digest_of_files({paths.begin(), paths.end()}) : state)));
  fs::rename(draft.path(), slot / state, ignored);  // fails if another process was quicker
  if (steady) replace_file(slot / "link-inputs", inputs);
  return plugin_at(state);
}

}  // namespace hindsight
