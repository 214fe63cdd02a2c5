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

/// How much of a trace is wanted: the steps that bear on the failure, or all.
enum class TraceDetail : std::uint8_t { brief, full };

/// A call, a return, one step, or several of these folded together.
struct TraceRow {
  std::string thread;       ///< "thread 1", "maintain()", "closing"
  Frame frame;              ///< The algorithm's line and function. Empty for a call or a return.
  std::string text;         ///< "cas    Node#1.next: null -> Node#2"
  bool at_fault = false;    ///< A detector points to it, or the cause names it.
  std::uint32_t stack = 0;  ///< For Explanation::stack_of.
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
  std::string cause;           ///< What experiments on the schedule showed, or empty.
  std::vector<TraceRow> rows;  ///< The steps that bear on the failure, within their calls.
  std::uint64_t left_out = 0;  ///< How many steps `rows` lacks.
  /// With every step. Empty if none was left out, or if there were too many to keep.
  std::vector<TraceRow> all_rows;
  std::vector<Stack> row_stacks{Stack{}};  ///< The first is empty.
  std::vector<ThreadStack> stacks;  ///< Of the steps at fault, or where each thread was left.
  SourceLines sources;              ///< The lines that the frames name, and their neighbours.
  Frame cause_frame;                ///< Of the step that `cause` starts with. It is not stored.

  /// Innermost first, with the wrappers that `row.frame` passes over. It may be empty.
  [[nodiscard]] const Stack& stack_of(const TraceRow& row) const {
    return row_stacks.at(row.stack);
  }

  /// How many frames of each of `stacks` a brief report has room for.
  [[nodiscard]] std::size_t brief_stack_depth() const;
};

/// "Leaf::split" for "db::tree::Leaf::split".
std::string without_outer_scopes(const std::string& function);

/// Adds to the header's "failure", and adds "sources" to the header.
void write_explanation(const Explanation& explanation, Json& header);

/// Empty if the header has none. Throws InputError if it is malformed.
Explanation read_explanation(const JsonFields& header);

}  // namespace hindsight
