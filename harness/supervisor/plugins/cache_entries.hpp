// Files in the cache. Each is in a folder that is named after its contents, so damage shows.
#pragma once

#include <filesystem>

namespace hindsight {

/// Removes the folders in `slots` that have not been used for two weeks.
void evict_unused(const std::filesystem::path& slots);

/// The entry's intact file of that name, or an empty path. Removes any that is damaged.
std::filesystem::path intact_file(const std::filesystem::path& entry, const char* name);

/// Moves a draft that holds one file into the entry, and returns where the file is.
std::filesystem::path store_file(const std::filesystem::path& draft, const char* name,
                                 const std::filesystem::path& entry);

/// Throws InputError unless the compiler has made a whole ELF file there.
void require_whole_output(const std::filesystem::path& file);

}  // namespace hindsight
