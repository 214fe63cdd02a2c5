// Finds a failed assertion in what a structure printed before it crashed.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hindsight {

/// "the assertion `size > 0` failed at tree.hpp:15" for the forms of glibc and libstdc++, and "it
/// printed ..." for another library's. Only the last lines count. Not yet printable.
std::optional<std::string> failed_assertion_in(std::string_view output);

}  // namespace hindsight
