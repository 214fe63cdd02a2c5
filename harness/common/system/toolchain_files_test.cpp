#include "harness/common/system/toolchain_files.hpp"

#include <gtest/gtest.h>

namespace hindsight {
namespace {

TEST(ToolchainFiles, AreKnownOnEachSystem) {
  for (const char* path :
       {"/usr/include/c++/12/bits/atomic_base.h",
        "/usr/include/x86_64-linux-gnu/c++/12/bits/gthr-default.h", "/usr/include/c++/15.1.1/mutex",
        "/usr/lib/llvm-14/include/c++/v1/atomic",
        "/env/lib/gcc/x86_64-conda-linux-gnu/16.2.0/include/c++/bits/stl_tree.h",
        "/usr/lib/llvm-14/lib/clang/14.0.6/include/stdatomic.h",
        "/usr/include/aarch64-linux-gnu/bits/stdio2.h", "/lib/x86_64-linux-gnu/libstdc++.so.6",
        "/usr/local/include/hindsight/detail/binding.hpp"}) {
    EXPECT_TRUE(is_toolchain_file(path)) << path;
  }
}

TEST(ToolchainFiles, AreNotKnownByOneFoldersName) {
  for (const char* path : {"/src/c++/map.hpp", "/src/c++/20/map.hpp", "/src/include/c++/map.hpp",
                           "/src/libc++-ports/map.hpp", "/src/libgcc-tests/map.c",
                           "/src/lib/gcc/atomics.h", "/src/lib/clang/map.hpp",
                           "/src/tests/hindsight/adapter.hpp", "/src/hindsight/detail/x.h"}) {
    EXPECT_FALSE(is_toolchain_file(path)) << path;
  }
}

}  // namespace
}  // namespace hindsight
