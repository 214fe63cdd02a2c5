#include "harness/common/system/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "checkers/base/text.hpp"
#include "harness/common/system/descriptor.hpp"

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

/// A file in its destination's folder, gone when destroyed unless it has been moved there. Where
/// the file system allows, it has no name until then, so that not even a killed process leaves it
/// behind.
class Draft {
 public:
  Draft(fs::path folder, const fs::path& blamed, std::string_view bytes)
      : folder_(std::move(folder)) {
    std::error_code error;
    fs::create_directories(folder_, error);
    if (error) cannot_write(blamed, error.value());
    file_ = Descriptor(open(folder_.c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666));
    const auto create = [&](const fs::path& path) {
      file_ = Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
      return static_cast<bool>(file_);
    };
    if (!file_ && !take_hidden_name(create)) cannot_write(blamed, errno);
    if (!write_all(file_.get(), bytes) || (!bytes.empty() && fsync(file_.get()) != 0)) {
      const int cause = errno;
      drop_name();
      cannot_write(blamed, cause);
    }
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { drop_name(); }

  /// False, with `errno` set, on failure.
  bool move_to(const fs::path& target, bool overwrite) {
    if (path_.empty()) {
      if (link_as(target)) return true;
      // Only a rename replaces a file, and that needs a name to start from.
      const auto name = [&](const fs::path& path) { return link_as(path); };
      if (errno != EEXIST || !overwrite || !take_hidden_name(name)) return false;
    }
    const unsigned flags = overwrite ? 0 : RENAME_NOREPLACE;
    if (renameat2(AT_FDCWD, path_.c_str(), AT_FDCWD, target.c_str(), flags) == 0) {
      path_.clear();
      return true;
    }
    // NFS lacks RENAME_NOREPLACE, but has hard links.
    return !overwrite && errno == EINVAL && link(path_.c_str(), target.c_str()) == 0;
  }

 private:
  /// `make` fails with EEXIST if the name is taken.
  template <class Make>
  bool take_hidden_name(const Make& make) {
    for (unsigned attempt = 0; path_.empty(); ++attempt) {
      fs::path path = folder_ / fmt::format(".hindsight-{}-{}.part", getpid(), attempt);
      if (make(path)) {
        path_ = std::move(path);
      } else if (errno != EEXIST) {
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] bool link_as(const fs::path& path) const {
    const std::string self = fmt::format("/proc/self/fd/{}", file_.get());
    return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
  }

  void drop_name() const {
    if (!path_.empty()) unlink(path_.c_str());
  }

  fs::path folder_;
  Descriptor file_;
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

bool is_same_file(const fs::path& one, const fs::path& other) {
  if (one.empty() || other.empty()) return false;
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(one), error);
  return one == other || (!error && resolved == fs::weakly_canonical(fs::absolute(other), error));
}

std::string file_stamp(const fs::path& path) {
  std::error_code ignored;
  return fmt::format("{} {}\n", fs::file_size(path, ignored),
                     fs::last_write_time(path, ignored).time_since_epoch().count());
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
