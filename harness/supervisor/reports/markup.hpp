// Users' text in HTML.
#pragma once

#include <string>
#include <string_view>

namespace hindsight {

/// Any bytes as the content of an element or of a quoted attribute. What `printable_lines` would
/// escape is escaped so too.
std::string markup_text(std::string_view text);

/// A relative path as a URL that needs no further escaping.
std::string relative_url(std::string_view path);

}  // namespace hindsight
