// The cache is laid out as SLOT/ENTRY/DIGEST/LIBRARY.
//
// - A slot is named after the compiler's fingerprint and the directory of the flags. It holds the
//   list of files that the linker read.
// - An entry is named after a state that those files were in.
// - A library that is damaged is built again: see cache_entries.hpp.
//
// The objects of a plug-in with several source files have slots of their own: see object_cache.hpp.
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
#include "harness/supervisor/plugins/cache_entries.hpp"
#include "harness/supervisor/plugins/object_cache.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

constexpr const char* plain_name = "plugin.so";
constexpr const char* hooked_name = "plugin.hooked.so";
constexpr const char* identity_name = "build";

std::string state_of(const std::string& link_inputs) {
  std::string state;
  std::istringstream lines(link_inputs);
  for (std::string path; std::getline(lines, path);) state += file_stamp(path);
  return digest(state);
}

class CachedBuild {
 public:
  CachedBuild(const PluginSource& source, Terminal& terminal)
      : terminal_(terminal),
        plugin_{.source = source},
        compiler_(source),
        objects_(compiler_, source.directory),
        fingerprint_(objects_.fingerprint()),
        slot_(cache_folder() / "plugins" /
              digest(packed({fingerprint_, source.directory, HINDSIGHT_VERSION}))) {}

  Plugin get() {
    const fs::path entry = look_up();
    if (!plugin_.library.empty() && !plugin_.hooked.empty()) return plugin_;

    announce();
    evict_unused(slot_.parent_path());
    std::error_code ignored;
    fs::create_directories(slot_, ignored);
    const TemporaryFolder hooked_draft(slot_);
    std::future<bool> hooked = std::async(std::launch::async, [&] {
      const ObjectCache::Objects objects = objects_.get(Flavour::hooked);
      (void)compiler_.link(objects.files, Flavour::hooked, hooked_draft.path() / hooked_name);
      require_whole_output(hooked_draft.path() / hooked_name);
      return objects_.is_current(objects);
    });
    const fs::path home = plugin_.library.empty() ? build_plain() : entry;
    try {
      const bool unchanged = await(hooked);
      plugin_.hooked = store_file(hooked_draft.path(), hooked_name,
                                  unchanged ? home : private_entry(hooked_draft));
    } catch (const InputError& error) {
      if (interrupted()) throw;
      plugin_.hooked.clear();
      plugin_.why_not_hooked = std::string("with -fsanitize=thread ") + error.what();
    }
    if (seconds() >= 2) terminal_.note("Compiling took " + seconds_text(seconds()));
    return plugin_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(Clock::now() - start_).count();
  }

  void announce() {
    constexpr std::size_t most_named = 4;
    std::vector<std::string> names = objects_.missing();
    const std::size_t cached = compiler_.units().all().size() - names.size();
    if (names.size() > most_named) {
      names[most_named - 1] = "and " + counted(names.size() - most_named + 1, "other file");
      names.resize(most_named);
    }
    activity_ = names.empty() ? "Linking " + plugin_.source.file.filename().string()
                              : "Compiling " + joined(names, ", ");
    activity_ = printable(activity_);
    terminal_.note(activity_ + (cached == 0 || names.empty()
                                    ? ""
                                    : fmt::format(" ({} cached)", counted(cached, "other file"))));
  }

  template <class Result>
  Result await(std::future<Result>& work) {
    using namespace std::chrono_literals;
    while (work.wait_for(200ms) != std::future_status::ready) {
      if (terminal_.wants_progress())
        terminal_.progress(fmt::format("{}  {:.0f} s", abbreviated(activity_), seconds()));
    }
    return work.get();
  }

  /// Takes what is intact in the entry for today's link inputs, and returns that entry.
  fs::path look_up() {
    const std::optional<std::string> inputs = read_file(slot_ / "link-inputs");
    if (!inputs) return {};
    std::error_code ignored;
    fs::last_write_time(slot_, fs::file_time_type::clock::now(), ignored);
    fs::path entry = slot_ / state_of(*inputs);
    plugin_.build = read_file(entry / identity_name).value_or("");
    if (!is_digest(plugin_.build)) return entry;
    plugin_.library = intact_file(entry, plain_name);
    plugin_.hooked = intact_file(entry, hooked_name);
    return entry;
  }

  /// Returns the entry that it went to.
  fs::path build_plain() {
    const TemporaryFolder draft(slot_);
    ObjectCache::Objects objects;
    std::future<Compiler::Linked> linking = std::async(std::launch::async, [&] {
      objects = objects_.get(Flavour::plain);
      return compiler_.link(objects.files, Flavour::plain, draft.path() / plain_name);
    });
    const Compiler::Linked linked = await(linking);
    for (const std::string& warnings : {objects.warnings, linked.warnings}) {
      if (!warnings.empty()) terminal_.note(printable_lines(warnings));
    }
    require_whole_output(draft.path() / plain_name);

    std::vector<std::string> paths(linked.inputs.begin(), linked.inputs.end());
    std::sort(paths.begin(), paths.end());
    paths.erase(std::unique(paths.begin(), paths.end()), paths.end());
    const std::string inputs = joined(paths, "\n");
    const bool unchanged = objects_.is_current(objects);
    fs::path entry = unchanged ? slot_ / state_of(inputs) : private_entry(draft);
    // Unlike the entry's name, this is the same where the same files were installed at another
    // time.
    plugin_.build = digest(fingerprint_ + (unchanged ? digest_of_files({paths.begin(), paths.end()})
                                                     : entry.filename().string()));
    plugin_.library = store_file(draft.path(), plain_name, entry);
    replace_file(entry / identity_name, plugin_.build);
    if (unchanged) replace_file(slot_ / "link-inputs", inputs);
    return entry;
  }

  /// A build of files that were being edited is good for this run, but must not be found again.
  [[nodiscard]] fs::path private_entry(const TemporaryFolder& draft) const {
    return slot_ / digest(draft.path().string());
  }

  Terminal& terminal_;
  Clock::time_point start_ = Clock::now();
  std::string activity_;
  Plugin plugin_;
  Compiler compiler_;
  ObjectCache objects_;
  std::string fingerprint_;
  fs::path slot_;
};

}  // namespace

Plugin build_plugin(const PluginSource& source, Terminal& terminal) {
  return CachedBuild(source, terminal).get();
}

}  // namespace hindsight
