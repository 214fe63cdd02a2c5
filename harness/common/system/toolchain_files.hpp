// Which files are not the user's.
#pragma once

#include <string>

namespace hindsight {

/// Whether a source file or a shared library belongs to the compiler, to the standard library or to
/// Hindsight's headers. It goes by their whole layout, since a user's folder may have any one name.
bool is_toolchain_file(const std::string& path);

}  // namespace hindsight
