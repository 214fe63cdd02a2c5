// The command lines that build a plug-in.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {

/// $CC for a .c file and $CXX for any other. Either may have arguments, as in "ccache g++"; it is
/// split at spaces and never given to a shell. Everything throws InputError with the compiler's
/// own words.
class Compiler {
 public:
  explicit Compiler(PluginSource source);

  /// Differs when the compiler, the flags, the source or any header that it reaches does.
  [[nodiscard]] std::string fingerprint() const;

  struct Built {
    std::vector<std::filesystem::path> link_inputs;
    std::string warnings;
  };
  [[nodiscard]] Built build(const std::filesystem::path& library) const;

  /// The same code, calling a hook at each access. It leaves out the user's sanitizers.
  void build_hooked(const std::filesystem::path& library) const;

 private:
  [[nodiscard]] Captured run(const std::vector<std::string>& arguments) const;
  [[nodiscard]] Captured compile(const std::vector<std::string>& mode,
                                 const std::vector<std::string>& flags) const;
  [[nodiscard]] std::vector<std::string> linking(const std::filesystem::path& library) const;
  [[nodiscard]] std::vector<std::string> hook_flags() const;
  [[nodiscard]] bool is_clang() const { return version_.find("clang") != std::string::npos; }

  PluginSource source_;
  bool is_c_;
  std::vector<std::string> command_;
  std::string version_;
};

}  // namespace hindsight
