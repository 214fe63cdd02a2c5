// Splits x86-64 assembly, in GNU's syntax or Intel's, just far enough to put hooks into it.
#pragma once

#include <string_view>
#include <vector>

namespace hindsight {

/// An instruction with its prefixes, or a directive. Each view is of the text that was split.
struct Statement {
  std::string_view whole;  ///< Without labels or comments.
  std::string_view name;   ///< The mnemonic, or a directive's name with its dot.
  std::string_view operands;
  bool is_inline = false;  ///< The compiler's comments say that it is inline assembly.
  bool has_lock = false;
  /// Inline data comes just before it, which may be a prefix or another part of it.
  bool follows_data = false;

  [[nodiscard]] bool is_directive() const { return name.starts_with('.'); }
};

/// It leaves out data, assignments, and any instruction in a section that is not code.
std::vector<Statement> statements_of(std::string_view text);

}  // namespace hindsight
