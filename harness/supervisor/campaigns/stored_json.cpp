#include "harness/supervisor/campaigns/stored_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

void require_campaign_version(std::uint64_t version) {
  if (version == 0) throw InputError("'hindsight' must be the format's version, such as 1");
  if (version <= campaign_format_version) return;
  throw NewerFormat(
      fmt::format("the file has format version {}, and this program reads up to {}; upgrade "
                  "hindsight",
                  version, campaign_format_version));
}

Json parse_stored(const std::string& text) {
  const auto within_depth = [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
    if (depth > 64) throw InputError("nesting is past the limit of 64");
    return true;
  };
  Json json = Json::parse(text, within_depth, /*allow_exceptions=*/false);
  if (!json.is_object()) throw InputError("it is damaged or cut off");
  require_campaign_version(JsonFields(json).whole("hindsight"));
  return json;
}

}  // namespace hindsight
