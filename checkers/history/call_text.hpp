// How a call and its result are written for a reader. A terminal and a page differ only in how they
// show one atom, and in how much of a list.
#pragma once

#include <functional>
#include <string>

#include "checkers/history/history.hpp"

namespace hindsight {

struct CallStyle {
  /// Each is called for its words in the order that they are read.
  std::function<std::string(Atom)> atom;
  std::function<std::string(std::int64_t)> number;
  std::size_t most_listed = 0;
};

/// Printable, and short enough for a line.
CallStyle plain_style(const AtomTable& atoms);

/// "put(3, 7)", "write_batch([3: 7, 5: null])", "s1 = snapshot()" or "s1.get(3)"
std::string call_text(const History& history, const Operation& op, const CallStyle& style);

/// "7", "true", "7 (version 2)" or "[3: 100, 5: 101]"
std::string result_text(const History& history, const Operation& op, const CallStyle& style);

}  // namespace hindsight
