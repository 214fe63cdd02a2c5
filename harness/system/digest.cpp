#include "harness/system/digest.hpp"

#include <fmt/core.h>
#include <xxhash.h>

namespace hindsight {

std::string digest(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string packed(const std::vector<std::string>& parts) {
  std::string whole;
  for (const std::string& part : parts) whole += fmt::format("{}:{}\n", part.size(), part);
  return whole;
}

}  // namespace hindsight
