// Call stacks as a worker writes them in the shared record: a line for each frame, innermost first.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace hindsight {

struct Frame {
  std::string file;  ///< A library's name, where there is no debug information.
  std::uint32_t line = 0;
  std::string function;
  std::uint32_t function_line = 0;  ///< Where the function starts, or 0. Files do not keep it.

  bool operator==(const Frame&) const = default;

  /// "list.hpp:41". Not yet printable.
  [[nodiscard]] std::string place() const;
};

/// True for "operator++" and "operator bool", but not for "operator_count".
bool names_an_operator(std::string_view name);

/// "List::insert" for "bool (anonymous namespace)::List<int>::insert(long) const". `symbol` may be
/// mangled, or null. Every operator is named "operator", which stored `--suppress` globs rely on.
std::string short_function_name(const char* symbol);

using Stack = std::vector<Frame>;

std::string encode_stack(const Stack& stack);
Stack decode_stack(std::string_view text);

/// " at list.hpp:41", for the innermost frame that has a line, or nothing.
std::string at_place(const Stack& stack);

}  // namespace hindsight
