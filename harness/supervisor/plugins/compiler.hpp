// The command lines that build a plug-in.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/plugins/translation_units.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {

/// The hooked build calls a hook at each access, and leaves out the user's sanitizers.
enum class Flavour : std::uint8_t { plain, hooked };

/// $CC for an adapter in a .c file and $CXX for any other. Either may have arguments, as in
/// "ccache g++"; it is split at spaces and never given to a shell. Everything throws InputError
/// with the compiler's own words. Thread-safe.
class Compiler {
 public:
  explicit Compiler(PluginSource source);

  [[nodiscard]] const TranslationUnits& units() const { return units_; }

  /// Differs when the compiler, the unit's flags, its source or any header that it reaches does.
  [[nodiscard]] std::string fingerprint(const TranslationUnit& unit) const;

  /// Returns the warnings.
  [[nodiscard]] std::string compile(const TranslationUnit& unit, Flavour flavour,
                                    const std::filesystem::path& object) const;

  struct Linked {
    std::vector<std::filesystem::path> inputs;  ///< But for the units' objects.
    std::string warnings;
  };
  /// `objects` are those of the units. A lone unit may stand for its own, and is then compiled.
  [[nodiscard]] Linked link(const std::vector<std::string>& objects, Flavour flavour,
                            const std::filesystem::path& library) const;

 private:
  using Words = std::vector<std::string>;

  [[nodiscard]] Captured run(const Words& arguments) const;
  [[nodiscard]] Captured run_checked(bool is_c, const Words& mode, Words inputs_and_flags,
                                     Flavour flavour) const;
  [[nodiscard]] Words unit_and_flags(const TranslationUnit& unit) const;
  [[nodiscard]] Words linking(const std::filesystem::path& library) const;
  [[nodiscard]] Words hook_flags() const;
  [[nodiscard]] bool is_clang() const { return version_.find("clang") != std::string::npos; }

  PluginSource source_;
  TranslationUnits units_;
  bool is_c_;
  Words command_;
  std::string version_;
  long major_version_;
};

}  // namespace hindsight
