// Compiles a plug-in's source files side by side, and each only once for each state of its inputs.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/plugins/compiler.hpp"

namespace hindsight {

/// Its const members are thread-safe.
class ObjectCache {
 public:
  /// `directory` is the one that the flags are relative to.
  ObjectCache(const Compiler& compiler, std::filesystem::path directory);

  /// Of all the units, as they were when this was made.
  [[nodiscard]] std::string fingerprint() const;
  /// The names of the files that must be compiled.
  [[nodiscard]] std::vector<std::string> missing() const;

  struct Objects {
    std::vector<std::string> files;  ///< For Compiler::link.
    std::string warnings;
    bool are_current = true;  ///< False if a source was edited while it was compiled.
  };
  [[nodiscard]] Objects get(Flavour flavour) const;

  /// For after a link, since that compiles a lone unit.
  [[nodiscard]] bool is_current(const Objects& objects) const;

 private:
  [[nodiscard]] std::filesystem::path entry_of(std::size_t unit) const;
  [[nodiscard]] Objects get_one(std::size_t unit, Flavour flavour) const;
  void require_c_linkage(const std::vector<std::string>& objects) const;
  /// Calls `work` with each unit's number, on as many threads as there are cores.
  template <class Work>
  void for_each_unit(const Work& work) const;

  const Compiler& compiler_;
  const std::vector<TranslationUnit>& units_;
  std::filesystem::path directory_;
  std::vector<std::string> fingerprints_;
};

}  // namespace hindsight
