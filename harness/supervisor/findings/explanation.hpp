// A failure's interleaving in words, as reports show it and as its file keeps it.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "checkers/base/json.hpp"
#include "harness/common/protocol/stacks.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

/// A call, a return, one step, or several of these folded together.
struct TraceRow {
  std::string thread;  ///< "thread 1", "maintain()"
  Frame frame;         ///< Empty for a call or a return.
  std::string text;    ///< "cas    Node#1+8: null -> Node#2"
};

struct ThreadStack {
  std::string thread;
  Stack frames;
  std::string step;  ///< "relaxed load", or empty if this is where the thread was left.

  /// "The stack of thread 1", "The free by thread 0"
  [[nodiscard]] std::string heading() const;
};

/// By file, as frames name it, and then by line.
using SourceLines = std::map<std::string, std::map<std::uint32_t, std::string>>;

/// None of its text is printable yet, and all of it may come from a stranger's file.
struct Explanation {
  std::vector<TraceRow> rows;
  std::vector<ThreadStack> stacks;  ///< Of the steps at fault, or where each thread was left.
  SourceLines sources;              ///< The lines that the frames name, and their neighbours.
};

/// Adds "trace" and "stacks" to the header's "failure", and "sources" to the header.
void write_explanation(const Explanation& explanation, Json& header);

/// Empty if the header has none. Throws InputError if it is malformed.
Explanation read_explanation(const JsonFields& header);

}  // namespace hindsight
