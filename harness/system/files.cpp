#include "harness/system/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "checkers/text.hpp"
#include "harness/system/descriptor.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& path, int error) {
  throw InputError(
      fmt::format("cannot write to {}: {}", printable(path.string()), error_text(error)));
}

fs::path folder_of(const fs::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

bool is_special(const fs::path& path) {
  std::error_code ignored;
  return fs::is_other(fs::status(path, ignored));
}

/// A hidden file beside its destination, removed when destroyed unless it has been renamed.
class Draft {
 public:
  Draft(const fs::path& folder, const fs::path& blamed, std::string_view bytes) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) cannot_write(blamed, error.value());
    Descriptor file;
    for (unsigned attempt = 0; !file; ++attempt) {
      path_ = folder / fmt::format(".hindsight-{}-{}.part", getpid(), attempt);
      const int number = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (number < 0 && errno != EEXIST) cannot_write(blamed, errno);
      file = Descriptor(number);
    }
    if (!write_all(file.get(), bytes) || (!bytes.empty() && fsync(file.get()) != 0)) {
      const int cause = errno;
      unlink(path_.c_str());
      cannot_write(blamed, cause);
    }
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (!path_.empty()) unlink(path_.c_str());
  }

  /// False, with `errno` set, on failure.
  bool move_to(const fs::path& target, bool overwrite) {
    const unsigned flags = overwrite ? 0 : RENAME_NOREPLACE;
    if (renameat2(AT_FDCWD, path_.c_str(), AT_FDCWD, target.c_str(), flags) == 0) {
      path_.clear();
      return true;
    }
    // NFS lacks RENAME_NOREPLACE, but has hard links.
    return !overwrite && errno == EINVAL && link(path_.c_str(), target.c_str()) == 0;
  }

 private:
  fs::path path_;
};

void probe(const fs::path& folder, const fs::path& blamed) {
  fs::path existing = fs::absolute(folder);
  std::error_code error;
  while (fs::symlink_status(existing, error).type() == fs::file_type::not_found) {
    existing = existing.parent_path();
  }
  if (!fs::is_directory(existing, error)) cannot_write(blamed, error ? error.value() : ENOTDIR);
  const Draft draft(existing, blamed, "");
}

}  // namespace

std::optional<std::string> read_file(const fs::path& path) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file) return std::nullopt;
  std::string bytes;
  while (read_some(file.get(), bytes)) {
  }
  return bytes;
}

void require_writable_folder(const fs::path& folder) {
  probe(folder, folder);
}

void require_writable_file(const fs::path& path) {
  std::error_code ignored;
  if (!path.has_filename() || fs::is_directory(path, ignored)) cannot_write(path, EISDIR);
  if (!is_special(path)) probe(folder_of(path), path);
}

void replace_file(const fs::path& path, std::string_view bytes) {
  if (is_special(path)) {
    const Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file || !write_all(file.get(), bytes)) cannot_write(path, errno);
    return;
  }
  std::error_code error;
  const fs::path target = fs::weakly_canonical(path, error);  // write through a symbolic link
  if (error) cannot_write(path, error.value());
  Draft draft(folder_of(target), path, bytes);
  if (!draft.move_to(target, /*overwrite=*/true)) cannot_write(path, errno);
}

fs::path create_new_file(const fs::path& folder, const std::string& stem,
                         const std::string& extension, std::string_view bytes) {
  Draft draft(folder, folder, bytes);
  for (unsigned number = 1;; ++number) {
    const std::string suffix = number == 1 ? "" : fmt::format("-{}", number);
    fs::path target = folder / fmt::format("{}{}{}", stem, suffix, extension);
    if (draft.move_to(target, /*overwrite=*/false)) return target;
    if (errno != EEXIST) cannot_write(folder, errno);
  }
}

std::string safe_file_name(std::string_view name) {
  constexpr std::size_t longest = 80;
  std::string safe;
  for (const char c : name.substr(0, longest)) {
    if (std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_') {
      safe += c;
    } else if (!safe.empty() && safe.back() != '-') {
      safe += '-';
    }
  }
  if (safe.ends_with('-')) safe.pop_back();
  return safe.empty() ? "unnamed" : safe;
}

TemporaryFolder::TemporaryFolder(const fs::path& parent) {
  std::string pattern = parent / "hindsight-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) cannot_write(parent, errno);
  path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path system_temporary_folder() {
  std::error_code error;
  const fs::path folder = fs::temp_directory_path(error);
  return error ? "/tmp" : fs::absolute(folder);
}

}  // namespace hindsight
