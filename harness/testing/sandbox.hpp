// Runs the real program as a user would, in a folder and with a cache of its own.
#pragma once

#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight::testing {

using Words = std::vector<std::string>;

struct Ran {
  int status = 0;  ///< 128 + the signal, if one ended it.
  std::string out;
  std::string err;

  /// Standard output, which must be nothing but one JSON object a line.
  [[nodiscard]] std::vector<nlohmann::json> json_lines() const;
  /// The same, where there must be exactly one.
  [[nodiscard]] nlohmann::json json() const;
};

class Sandbox {
 public:
  Sandbox();

  /// How to start hindsight with these arguments.
  [[nodiscard]] Launch launch(const Words& arguments) const;
  Ran run(const Words& arguments) const;
  /// Runs another program, in the same folder and environment.
  Ran run_program(const Words& command) const;

  void write(const std::string& name, const std::string& contents) const;
  void write_script(const std::string& name, const std::string& body) const;
  [[nodiscard]] std::string read(const std::string& name) const;
  [[nodiscard]] std::filesystem::path path(const std::string& name) const;
  [[nodiscard]] bool exists(const std::string& name) const;

  Words environment;

 private:
  TemporaryFolder folder_;
};

/// A result's notes, but for those that say what any such run leaves out.
Words notes_of_trouble(const nlohmann::json& result);

/// A plug-in that was built from harness/testing/.
std::string test_plugin(const std::string& name);

/// A file of the project, by its path from the root.
std::string source_file(const std::string& path);

/// "FILE:LINE" for the first line that has `text`, in a file of the project.
std::string place_of(const std::string& path, std::string_view text);

Words operator+(Words first, const Words& second);

}  // namespace hindsight::testing
