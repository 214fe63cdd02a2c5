// The folder that a structure may ask for. The supervisor names it and removes it, however the
// worker ends. The worker makes it, so a structure that never asks costs nothing, and starts a
// janitor for when the supervisor is killed or, under --debug, there is none.
#pragma once

#include <filesystem>
#include <string>

namespace hindsight {

/// The supervisor's side. It must outlive the worker's process.
class ReservedFolder {
 public:
  ReservedFolder();
  ReservedFolder(const ReservedFolder&) = delete;
  ReservedFolder& operator=(const ReservedFolder&) = delete;
  ~ReservedFolder();

  /// NAME=VALUE, for the worker's environment.
  [[nodiscard]] std::string variable() const;

 private:
  std::filesystem::path path_;
};

/// The worker's side: makes the folder, or empties it if this process already has. With no
/// supervisor, it picks a name. Throws InputError with the cause.
const std::filesystem::path& prepare_instance_folder();

}  // namespace hindsight
