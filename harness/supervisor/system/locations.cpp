#include "harness/supervisor/system/locations.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

fs::path prefix() {
  const fs::path home = fs::read_symlink("/proc/self/exe").parent_path();
  for (const fs::path& candidate : {home, home.parent_path()}) {
    if (fs::is_directory(candidate / "lib/hindsight")) return candidate;
  }
  throw InputError(fmt::format(
      "cannot find lib/hindsight in or beside {}; keep the program with the files that were built "
      "with it, or make a symbolic link to it",
      printable(home.string())));
}

std::optional<fs::path> usable_user_cache() {
  fs::path base = environment_value("XDG_CACHE_HOME").value_or("");
  if (!base.is_absolute()) base = fs::path(environment_value("HOME").value_or("")) / ".cache";
  if (!base.is_absolute()) return std::nullopt;
  const fs::path folder = base / "hindsight";
  std::error_code error;
  // What is cached gets loaded and run, so no other user may write here.
  if (fs::create_directories(folder, error)) fs::permissions(folder, fs::perms::owner_all, error);
  try {
    require_writable_folder(folder);
  } catch (const InputError&) {
    return std::nullopt;
  }
  return folder;
}

}  // namespace

fs::path support_folder() {
  return prefix() / "lib/hindsight";
}

fs::path include_folder() {
  return support_folder() / "include";
}

fs::path built_in_source(const std::string& named) {
  const std::size_t folder = named.rfind("/structures/");
  if (folder == std::string::npos) return named;
  const fs::path copy = prefix() / ("share/hindsight" + named.substr(folder));
  std::error_code ignored;
  return fs::exists(copy, ignored) ? copy : fs::path(named);
}

const fs::path& cache_folder() {
  static const std::optional<fs::path> kept = usable_user_cache();
  if (kept) return *kept;
  static const TemporaryFolder passing(system_temporary_folder());
  return passing.path();
}

}  // namespace hindsight
