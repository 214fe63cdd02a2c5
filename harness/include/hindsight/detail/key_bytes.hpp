// Keys as strings. Not public: use <hindsight/adapter.hpp>.
//
// A key's string starts with its eight bytes, the highest first and with the sign flipped, but with
// its lowest three bits as zero. Those bits choose one of eight tails, which are in order.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace hindsight {
namespace detail {

inline constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;
/// Of the whole string, by the lowest three bits. The first is one less if it would end in zero.
inline constexpr std::size_t key_lengths[] = {8, 9, 15, 16, 255, 256, 257, 17};

}  // namespace detail

inline std::string to_bytes(Key key) {
  const std::uint64_t bits = static_cast<std::uint64_t>(key) ^ detail::sign_bit;
  const std::size_t length = (bits & 255U) == 0 ? 7 : detail::key_lengths[bits & 7U];
  std::string bytes(length, '\0');
  for (std::size_t i = 0; i < 8 && i < length; ++i)
    bytes[i] = static_cast<char>((bits & ~std::uint64_t{7}) >> (56 - 8 * i));
  if (length == 17) bytes[16] = '\xff';
  if (length == 257) bytes[255] = '\x80';
  return bytes;
}

inline Key from_bytes(std::string_view bytes) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < 8; ++i)
    bits = bits << 8U | (i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0U);
  for (std::uint64_t low = 0; low < 8; ++low)
    bits |= detail::key_lengths[low] == bytes.size() ? low : 0;
  const auto key = static_cast<Key>(bits ^ detail::sign_bit);
  if (to_bytes(key) != bytes)
    throw std::invalid_argument("hindsight::from_bytes was given a string that is no key's");
  return key;
}

}  // namespace hindsight
