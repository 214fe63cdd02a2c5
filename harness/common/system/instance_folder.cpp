#include "harness/common/system/instance_folder.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <random>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/common/system/janitor.hpp"

namespace hindsight {
namespace {

constexpr const char* folder_variable = "HINDSIGHT_INSTANCE_FOLDER";

/// The name is random, so that no one else can guess it and take it before the worker does. Its
/// length never varies, since that could change what the structure allocates.
std::filesystem::path unused_temporary_name() {
  std::random_device entropy;
  return system_temporary_folder() / fmt::format("hindsight-{:08x}{:08x}", entropy(), entropy());
}

std::filesystem::path instance_folder_name() {
  const char* reserved = std::getenv(folder_variable);
  return reserved != nullptr ? reserved : unused_temporary_name();
}

}  // namespace

ReservedFolder::ReservedFolder() : path_(unused_temporary_name()) {}

ReservedFolder::~ReservedFolder() {
  std::error_code error;
  do {  // the janitor may get to a file first
    std::filesystem::remove_all(path_, error);
  } while (error == std::errc::no_such_file_or_directory && access(path_.c_str(), F_OK) == 0);
}

std::string ReservedFolder::variable() const {
  return fmt::format("{}={}", folder_variable, path_.string());
}

const std::filesystem::path& prepare_instance_folder() {
  static const auto* const folder = new std::filesystem::path(instance_folder_name());
  static bool is_ours = false;
  std::error_code error;
  if (is_ours) {
    std::filesystem::remove_all(*folder, error);
  } else if (access(folder->c_str(), F_OK) != 0) {
    // The janitor starts before the folder is made, so a kill at any moment leaves nothing behind.
    remove_after_this_process(*folder);
  }
  if (error || mkdir(folder->c_str(), S_IRWXU) != 0) {
    throw InputError(fmt::format("cannot make its folder in {}: {}; set TMPDIR to another place",
                                 folder->parent_path().string(),
                                 error_text(error ? error.value() : errno)));
  }
  is_ours = true;
  return *folder;
}

}  // namespace hindsight
