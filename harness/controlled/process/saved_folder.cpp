#include "harness/controlled/process/saved_folder.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "harness/common/system/descriptor.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

/// It is all held in memory.
constexpr std::size_t most_bytes = 128 * mebibyte;

std::vector<std::string> entries_of(const std::string& folder, std::error_code& error) {
  std::vector<std::string> paths;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error))
    paths.push_back(entry->path());
  return paths;
}

}  // namespace

bool SavedFolder::save(const std::string& folder) {
  entries_.clear();
  bytes_ = 0;
  return add(folder) && std::ranges::all_of(entries_, [this](auto& entry) {
           return mark(entry.first, entry.second);
         });
}

// NOLINTNEXTLINE(misc-no-recursion)
bool SavedFolder::add(const std::string& path) {
  struct stat facts {};
  if (lstat(path.c_str(), &facts) != 0) return false;
  Saved& saved = entries_[path] = {.mode = facts.st_mode};
  if (S_ISDIR(facts.st_mode)) {
    std::error_code error;
    return std::ranges::all_of(entries_of(path, error),
                               [this](const std::string& inner) { return add(inner); }) &&
           !error;
  }
  bytes_ += static_cast<std::size_t>(facts.st_size);
  if (!S_ISREG(facts.st_mode) || facts.st_nlink != 1 || bytes_ > most_bytes) return false;
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) return false;
  saved.bytes = contents_of(file);
  cost_ += saved.bytes.size();
  return std::ssize(saved.bytes) == facts.st_size;
}

/// Two seconds are more than any file system rounds its times by.
bool SavedFolder::mark(const std::string& path, Saved& saved) {
  cost_ += 4 * cost_of_file_call;
  struct stat facts {};
  if (lstat(path.c_str(), &facts) != 0) return false;
  const std::array times{timespec{0, UTIME_OMIT}, timespec{facts.st_mtim.tv_sec - 2, 0}};
  if (utimensat(AT_FDCWD, path.c_str(), times.data(), 0) != 0 || lstat(path.c_str(), &facts) != 0)
    return false;
  saved.file = {facts.st_dev, facts.st_ino};
  saved.time = facts.st_mtim;
  return true;
}

const std::string* SavedFolder::path_of(FileId file) const {
  const auto found =
      std::ranges::find(entries_, file, [](const auto& entry) { return entry.second.file; });
  return found != entries_.end() ? &found->first : nullptr;
}

bool SavedFolder::restore() {
  std::vector<decltype(entries_)::value_type*> changed;
  for (auto& entry : entries_) {
    auto& [path, saved] = entry;
    cost_ += cost_of_file_call;
    struct stat facts {};
    const bool exists = lstat(path.c_str(), &facts) == 0;
    const bool is_same_file =
        exists && facts.st_mode == saved.mode && FileId{facts.st_dev, facts.st_ino} == saved.file;
    if (is_same_file && facts.st_mtim.tv_sec == saved.time.tv_sec &&
        facts.st_mtim.tv_nsec == saved.time.tv_nsec && !saved.is_always_restored)
      continue;
    std::error_code error;
    if (exists && !is_same_file) fs::remove_all(path, error);
    if (error || !put_back(path, saved)) return false;
    changed.push_back(&entry);
  }
  // Last, since making a file moves its folder's time.
  return std::ranges::all_of(changed,
                             [this](auto* entry) { return mark(entry->first, entry->second); });
}

bool SavedFolder::put_back(const std::string& path, const Saved& saved) {
  const mode_t permissions = saved.mode & ALLPERMS;
  if (S_ISDIR(saved.mode))
    return (mkdir(path.c_str(), permissions) == 0 || errno == EEXIST) && remove_new_entries(path);
  cost_ += saved.bytes.size() + 8 * cost_of_file_call;
  const Descriptor file(open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, permissions));
  return file && write_all(file.get(), saved.bytes) &&
         ftruncate(file.get(), std::ssize(saved.bytes)) == 0;
}

bool SavedFolder::remove_new_entries(const std::string& folder) {
  std::error_code error;
  for (const std::string& path : entries_of(folder, error)) {
    if (error || entries_.contains(path)) continue;
    cost_ += 8 * cost_of_file_call;
    fs::remove_all(path, error);
  }
  return !error;
}

}  // namespace hindsight
