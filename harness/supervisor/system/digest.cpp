#include "harness/supervisor/system/digest.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <memory>

namespace hindsight {

namespace {

std::string digits_of(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace

std::string digest(std::string_view bytes) {
  return digits_of(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string digest_of_joined_files(const std::vector<std::filesystem::path>& files) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  XXH3_128bits_reset(state.get());
  std::array<char, 65536> buffer{};
  for (const std::filesystem::path& path : files) {
    std::ifstream file(path, std::ios::binary);
    while (file.read(buffer.data(), buffer.size()).gcount() > 0)
      XXH3_128bits_update(state.get(), buffer.data(), static_cast<std::size_t>(file.gcount()));
  }
  return digits_of(XXH3_128bits_digest(state.get()));
}

bool is_digest(std::string_view text) {
  return text.size() == 32 && text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

std::string digest_of_files(const std::set<std::filesystem::path>& files) {
  std::vector<std::string> digests;
  digests.reserve(files.size());
  for (const auto& file : files) digests.push_back(digest_of_joined_files({file}));
  std::sort(digests.begin(), digests.end());
  return digest(packed(digests));
}

std::string packed(const std::vector<std::string>& parts) {
  std::string whole;
  for (const std::string& part : parts) whole += fmt::format("{}:{}\n", part.size(), part);
  return whole;
}

}  // namespace hindsight
