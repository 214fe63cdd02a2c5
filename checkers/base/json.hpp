// The project's JSON type, declared without the weight of its definition.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace hindsight {

/// Keeps fields in the order written, so that output reads as documented.
using Json = nlohmann::ordered_json;

/// `value` on one line and in ASCII, hence safe on a terminal. Bad UTF-8 becomes U+FFFD.
std::string json_line(const Json& value);

/// The start of `json_line(value)`, for a message.
std::string json_excerpt(const Json& value);

/// `text` as a JSON string, written as `json_line` would.
std::string json_string(std::string_view text);

}  // namespace hindsight
