// Tells the source files among a plug-in's flags, so that each can be compiled apart.
#pragma once

#include <string>
#include <vector>

#include "harness/supervisor/findings/plugin_source.hpp"

namespace hindsight {

struct TranslationUnit {
  std::string file;
  bool is_c = false;
};

class TranslationUnits {
 public:
  explicit TranslationUnits(const PluginSource& source);

  /// The adapter comes first. It is the only one if the flags choose languages with -x, or are
  /// partly in a file: any other sources then stay among the flags.
  [[nodiscard]] const std::vector<TranslationUnit>& all() const { return units_; }
  [[nodiscard]] bool mixes_languages() const;

  /// The user's flags for one unit: without the other inputs, or another language's -std.
  [[nodiscard]] std::vector<std::string> flags_for(const TranslationUnit& unit) const;
  /// The adapter and the flags, with each unit's place taken by its object.
  [[nodiscard]] std::vector<std::string> with_objects(
      const std::vector<std::string>& objects) const;

 private:
  enum class Role : std::uint8_t { option, source, other_input };

  std::vector<std::pair<std::string, Role>> flags_;
  std::vector<TranslationUnit> units_;
};

}  // namespace hindsight
