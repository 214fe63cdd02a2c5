// The pages without their data: the HTML, styles and script of web/, joined by embed.cmake.
#pragma once

#include <string_view>

namespace hindsight {

extern const std::string_view page_before_data;
extern const std::string_view page_after_data;

/// A campaign's page up to its title.
extern const std::string_view campaign_page_head;

}  // namespace hindsight
