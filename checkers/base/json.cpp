#include "checkers/base/json.hpp"

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {

std::string json_line(const Json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

std::string json_excerpt(const Json& value) {
  return abbreviated(json_line(value));
}

std::string json_string(std::string_view text) {
  return json_line(Json(text));
}

}  // namespace hindsight
