// How much memory a JSON text will take once parsed, found without parsing it.
#pragma once

#include <cstddef>
#include <string_view>

namespace hindsight {

/// An upper bound on the memory that nlohmann/json takes to parse `text` into a tree and destroy
/// it. A list takes three times its items' room, since it grows by doubling and is copied to be
/// destroyed. The lexer keeps two growing copies of a token, and the tree keeps one more.
inline std::size_t bytes_to_parse_json(std::string_view text) {
  constexpr std::size_t bytes_per_item = 48;
  constexpr std::size_t bytes_per_heap_block = 64;
  constexpr std::size_t copies_of_text = 5;
  std::size_t bytes = copies_of_text * text.size();
  bool in_string = false;
  bool escaped = false;
  for (const char c : text) {
    if (in_string) {
      in_string = escaped || c != '"';
      escaped = !escaped && c == '\\';
    } else if (c == '"' || c == '[' || c == '{' || c == ':') {
      in_string = c == '"';
      bytes += bytes_per_heap_block;
    } else if (c == ',') {
      bytes += bytes_per_item;
    }
  }
  return bytes;
}

}  // namespace hindsight
