// A compiler's complaints, made short enough to read.
#pragma once

#include <string>
#include <string_view>

namespace hindsight {

/// The start of a compiler's output, which is where the cause is.
std::string first_lines(std::string_view output);

/// Why a plug-in did not compile, with advice if the mistake is a common one. What it does not
/// recognise, it shows in the compiler's own words.
std::string explain_compile_errors(std::string_view output);

}  // namespace hindsight
