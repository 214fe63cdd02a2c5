// Whole files, written so that a reader sees all of one or none of it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace hindsight {

std::optional<std::string> read_file(const std::filesystem::path& path);

/// A line that differs once the file has been written, made or removed.
std::string file_stamp(const std::filesystem::path& path);

/// Whether writing one would overwrite the other. Neither need exist. False if either is empty.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other);

// The rest throw InputError, naming the path and the cause. Writers make missing folders.

/// Checks that files could be made in `folder`, without making it.
void require_writable_folder(const std::filesystem::path& folder);

/// Checks that `replace_file` could write `path`.
void require_writable_file(const std::filesystem::path& path);

/// Atomic for a regular file. A device or a pipe is written in place.
void replace_file(const std::filesystem::path& path, std::string_view bytes);

/// Atomically makes STEM + EXTENSION, or STEM-2 + EXTENSION and so on if that is taken.
std::filesystem::path create_new_file(const std::filesystem::path& folder, const std::string& stem,
                                      const std::string& extension, std::string_view bytes);

/// `name` with only letters, digits, '-' and '_', and of a modest length.
std::string safe_file_name(std::string_view name);

/// Private to this user. Removed with its contents when destroyed.
class TemporaryFolder {
 public:
  explicit TemporaryFolder(const std::filesystem::path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// $TMPDIR if that is a folder, or else /tmp.
std::filesystem::path system_temporary_folder();

}  // namespace hindsight
