#include "harness/common/system/toolchain_files.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>

namespace hindsight {

bool is_toolchain_file(const std::string& path) {
  constexpr std::array layouts{"*/include/c++/[0-9]*",
                               "*/include/c++/v1/*",
                               "*/include/*-linux*/c++/[0-9v]*",
                               "*/include/*-linux*/bits/*",
                               "*/usr/include/bits/*",
                               "*/usr/include/string.h",
                               "*/usr/include/strings.h",
                               "*/usr/include/wchar.h",
                               "*/lib*/gcc/*-linux*/[0-9]*/include/*",
                               "*/lib*/clang/[0-9]*/include/*",
                               "*/libstdc++-v3/*",
                               "*/libgcc/unwind*",
                               "*/libstdc++.so*",
                               "*/libgcc_s.so*",
                               "*/libc++.so*",
                               "*/libc++abi.so*",
                               "*include/hindsight/detail/*",
                               "*include/hindsight/adapter.hpp"};
  return std::ranges::any_of(
      layouts, [&](const char* layout) { return fnmatch(layout, path.c_str(), 0) == 0; });
}

}  // namespace hindsight
