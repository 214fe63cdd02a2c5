// The cache is laid out as SLOT/ENTRY/DIGEST/LIBRARY.
//
// - A slot is named after the compiler's fingerprint and the directory of the flags. It holds the
//   list of files that the linker read.
// - An entry is named after a state that those files were in.
// - Each library is in a folder that is named after its contents, so damage shows, and the library
//   is then built again.
//
// Only what was built is kept. Nothing tells a build that cannot succeed from one that was killed
// or met a full disk, so a build that failed is tried again in the next run.
#include "harness/supervisor/plugins/build_cache.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/plugins/compiler.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/elf_file.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/locations.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

constexpr auto kept_unused = std::chrono::days(14);
constexpr const char* plain_name = "plugin.so";
constexpr const char* hooked_name = "plugin.hooked.so";
constexpr const char* identity_name = "build";

std::string state_of(const std::string& link_inputs) {
  std::string state;
  std::istringstream lines(link_inputs);
  for (std::string path; std::getline(lines, path);) state += file_stamp(path);
  return digest(state);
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

/// The entry's intact library of that name, or an empty path. Removes any that is damaged.
fs::path intact_library(const fs::path& entry, const char* name) {
  std::error_code error;
  for (fs::directory_iterator folder(entry, error); !error && folder != fs::directory_iterator();
       folder.increment(error)) {
    fs::path library = folder->path() / name;
    const std::optional<std::string> bytes = read_file(library);
    if (!bytes) continue;
    if (digest(name + *bytes) == folder->path().filename()) return library;
    std::error_code ignored;
    fs::remove_all(folder->path(), ignored);
  }
  return {};
}

/// Moves a draft that holds one library into the entry, and returns where the library is.
fs::path store_library(const fs::path& draft, const char* name, const fs::path& entry) {
  std::error_code error;
  fs::create_directories(entry, error);
  // This fails if another process was quicker, and that one's library is then as good.
  if (intact_library(entry, name).empty())
    fs::rename(draft, entry / digest(name + read_file(draft / name).value_or("")), error);
  fs::path library = intact_library(entry, name);
  if (library.empty())
    throw InputError(
        fmt::format("cannot keep its build in {}: {}", entry.string(), error.message()));
  return library;
}

void require_whole_output(const fs::path& library) {
  std::error_code ignored;
  if (!fs::exists(library, ignored))
    throw InputError("the compiler made no library; remove flags such as -c, -E and -o");
  if (ElfFile(library).is_truncated()) throw InputError("the compiler's output was cut short");
}

class CachedBuild {
 public:
  CachedBuild(const PluginSource& source, Terminal& terminal)
      : terminal_(terminal),
        plugin_{.source = source},
        compiler_(source),
        fingerprint_(compiler_.fingerprint()),
        slot_(cache_folder() / "plugins" /
              digest(packed({fingerprint_, source.directory, HINDSIGHT_VERSION}))) {}

  Plugin get() {
    const fs::path entry = look_up();
    if (!plugin_.library.empty() && !plugin_.hooked.empty()) return plugin_;

    terminal_.note(fmt::format("Compiling {}", printable(plugin_.source.file.filename().string())));
    evict_unused(slot_.parent_path());
    std::error_code ignored;
    fs::create_directories(slot_, ignored);
    const TemporaryFolder hooked_draft(slot_);
    std::future<bool> hooked = std::async(std::launch::async, [&] {
      compiler_.build_hooked(hooked_draft.path() / hooked_name);
      require_whole_output(hooked_draft.path() / hooked_name);
      return sources_are_unchanged();
    });
    const fs::path home = plugin_.library.empty() ? build_plain() : entry;
    try {
      const bool unchanged = hooked.get();
      plugin_.hooked = store_library(hooked_draft.path(), hooked_name,
                                     unchanged ? home : private_entry(hooked_draft));
    } catch (const InputError& error) {
      if (interrupted()) throw;
      plugin_.hooked.clear();
      plugin_.why_not_hooked = std::string("with -fsanitize=thread ") + error.what();
    }
    return plugin_;
  }

 private:
  /// Takes what is intact in the entry for today's link inputs, and returns that entry.
  fs::path look_up() {
    const std::optional<std::string> inputs = read_file(slot_ / "link-inputs");
    if (!inputs) return {};
    std::error_code ignored;
    fs::last_write_time(slot_, fs::file_time_type::clock::now(), ignored);
    fs::path entry = slot_ / state_of(*inputs);
    plugin_.build = read_file(entry / identity_name).value_or("");
    if (!is_digest(plugin_.build)) return entry;
    plugin_.library = intact_library(entry, plain_name);
    plugin_.hooked = intact_library(entry, hooked_name);
    return entry;
  }

  /// Returns the entry that it went to.
  fs::path build_plain() {
    const TemporaryFolder draft(slot_);
    const Compiler::Built built = compiler_.build(draft.path() / plain_name);
    if (!built.warnings.empty()) terminal_.note(printable_lines(built.warnings));
    require_whole_output(draft.path() / plain_name);

    std::vector<std::string> paths(built.link_inputs.begin(), built.link_inputs.end());
    std::sort(paths.begin(), paths.end());
    paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
    const std::string inputs = joined(paths, "\n");
    const bool unchanged = sources_are_unchanged();
    fs::path entry = unchanged ? slot_ / state_of(inputs) : private_entry(draft);
    // Unlike the entry's name, this is the same where the same files were installed at another
    // time.
    plugin_.build = digest(fingerprint_ + (unchanged ? digest_of_files({paths.begin(), paths.end()})
                                                     : entry.filename().string()));
    plugin_.library = store_library(draft.path(), plain_name, entry);
    replace_file(entry / identity_name, plugin_.build);
    if (unchanged) replace_file(slot_ / "link-inputs", inputs);
    return entry;
  }

  [[nodiscard]] bool sources_are_unchanged() const {
    return compiler_.fingerprint() == fingerprint_;
  }

  /// A build of files that were being edited is good for this run, but must not be found again.
  [[nodiscard]] fs::path private_entry(const TemporaryFolder& draft) const {
    return slot_ / digest(draft.path().string());
  }

  Terminal& terminal_;
  Plugin plugin_;
  Compiler compiler_;
  std::string fingerprint_;
  fs::path slot_;
};

}  // namespace

Plugin build_plugin(const PluginSource& source, Terminal& terminal) {
  return CachedBuild(source, terminal).get();
}

}  // namespace hindsight
