// The page without its data: the HTML, style and script of web/, joined by embed.cmake.
#pragma once

#include <string_view>

namespace hindsight {

extern const std::string_view page_before_data;
extern const std::string_view page_after_data;

}  // namespace hindsight
