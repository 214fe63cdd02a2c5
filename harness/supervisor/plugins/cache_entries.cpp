#include "harness/supervisor/plugins/cache_entries.hpp"

#include <fmt/format.h>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/elf_file.hpp"

namespace hindsight {

namespace fs = std::filesystem;

void evict_unused(const fs::path& slots) {
  constexpr auto kept_unused = std::chrono::days(14);
  std::error_code error;
  const auto now = fs::file_time_type::clock::now();
  for (fs::directory_iterator slot(slots, error); !error && slot != fs::directory_iterator();
       slot.increment(error)) {
    std::error_code gone;
    const auto used = slot->last_write_time(gone);
    if (!gone && now - used > kept_unused) fs::remove_all(slot->path(), gone);
  }
}

fs::path intact_file(const fs::path& entry, const char* name) {
  std::error_code error;
  for (fs::directory_iterator folder(entry, error); !error && folder != fs::directory_iterator();
       folder.increment(error)) {
    fs::path file = folder->path() / name;
    const std::optional<std::string> bytes = read_file(file);
    if (!bytes) continue;
    if (digest(name + *bytes) == folder->path().filename()) return file;
    std::error_code ignored;
    fs::remove_all(folder->path(), ignored);
  }
  return {};
}

fs::path store_file(const fs::path& draft, const char* name, const fs::path& entry) {
  std::error_code error;
  fs::create_directories(entry, error);
  // This fails if another process was quicker, and that one's file is then as good.
  if (intact_file(entry, name).empty())
    fs::rename(draft, entry / digest(name + read_file(draft / name).value_or("")), error);
  fs::path file = intact_file(entry, name);
  if (file.empty())
    throw InputError(
        fmt::format("cannot keep its build in {}: {}", entry.string(), error.message()));
  return file;
}

void require_whole_output(const fs::path& file) {
  std::error_code ignored;
  if (!fs::exists(file, ignored))
    throw InputError("the compiler made no library; remove flags such as -c, -E and -o");
  if (ElfFile(file).is_truncated()) throw InputError("the compiler's output was cut short");
}

}  // namespace hindsight
