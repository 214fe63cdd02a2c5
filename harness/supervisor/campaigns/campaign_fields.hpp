// Typed access to an object of a campaign file.
#pragma once

#include <string>
#include <vector>

#include "checkers/formats/diagnostics.hpp"
#include "harness/supervisor/campaigns/commented_json.hpp"
#include "harness/supervisor/campaigns/matrix.hpp"

namespace hindsight {

using LocatedTexts = std::vector<AtLine<std::string>>;

/// Everything throws InputError, as "FILE:LINE: cause".
class CampaignFields {
 public:
  /// `object` must outlive this, and have no field but those `known`.
  CampaignFields(const LocatedJson& object, const std::vector<std::string>& known,
                 const Diagnostics& diagnostics);

  /// Null if it is not there.
  [[nodiscard]] const LocatedJson* find(std::string_view name) const;

  /// The members of a list, or a lone value as a list of one. Empty if the field is not there.
  [[nodiscard]] std::vector<const LocatedJson*> items(std::string_view name) const;
  [[nodiscard]] LocatedTexts texts(std::string_view name) const;

  /// `value` belongs to the field `name`, and must be a text or a number.
  [[nodiscard]] AtLine<std::string> text(const LocatedJson& value, std::string_view name) const;
  [[nodiscard]] bool is_true(std::string_view name) const;

 private:
  const LocatedJson& object_;
  const Diagnostics& diagnostics_;
};

/// "a list", "true"
std::string what_it_is(const LocatedJson& value);

}  // namespace hindsight
