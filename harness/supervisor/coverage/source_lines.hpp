// From addresses in a library to the user's own lines, with libdw.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "harness/common/protocol/stacks.hpp"
#include "harness/supervisor/system/elf_file.hpp"

namespace hindsight {

/// For each address, its inlined frames that are not the standard library's or Hindsight's. An
/// address with no such frame is left out. Gives nothing if the library has no debug information.
std::optional<std::map<std::uint64_t, Stack>> users_frames(
    const ElfFile& library, const std::vector<std::uint64_t>& addresses);

}  // namespace hindsight
