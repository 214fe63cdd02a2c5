#include "harness/supervisor/system/digest.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>

#include "harness/common/system/files.hpp"

namespace hindsight {

std::string digest(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

bool is_digest(std::string_view text) {
  return text.size() == 32 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string digest_of_files(const std::set<std::filesystem::path>& files) {
  std::vector<std::string> digests;
  digests.reserve(files.size());
  for (const auto& file : files) digests.push_back(digest(read_file(file).value_or("")));
  std::sort(digests.begin(), digests.end());
  return digest(packed(digests));
}

std::string packed(const std::vector<std::string>& parts) {
  std::string whole;
  for (const std::string& part : parts) whole += fmt::format("{}:{}\n", part.size(), part);
  return whole;
}

}  // namespace hindsight
