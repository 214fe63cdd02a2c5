#include "harness/supervisor/findings/explanation.hpp"

#include <algorithm>
#include <limits>
#include <nlohmann/json.hpp>
#include <span>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t greatest_line = std::numeric_limits<std::uint32_t>::max();
/// More might not fit in a header.
constexpr std::size_t most_stored_rows = 100'000;
/// In a file, it ends the text of a row that is at fault.
constexpr std::string_view stored_fault_mark = "  <==";

Json frame_json(const Frame& frame) {
  Json object = Json::object();
  if (!frame.file.empty())
    object = {{"file", frame.file}, {"line", frame.line}, {"function", frame.function}};
  return object;
}

Frame read_frame(const JsonFields& fields) {
  return {fields.text("file"), static_cast<std::uint32_t>(fields.whole("line", greatest_line)),
          fields.text("function")};
}

Json frames_json(const Stack& stack) {
  Json frames = Json::array();
  for (const Frame& frame : stack) frames.push_back(frame_json(frame));
  return frames;
}

Stack read_frames(const JsonFields& stack) {
  Stack frames;
  for (const JsonFields& frame : stack.objects("frames")) frames.push_back(read_frame(frame));
  return frames;
}

Json rows_json(const std::vector<TraceRow>& rows) {
  Json items = Json::array();
  for (const TraceRow& row : rows) {
    Json item{{"thread", row.thread},
              {"text", row.text + std::string(row.at_fault ? stored_fault_mark : "")}};
    item.update(frame_json(row.frame));
    if (row.stack != 0) item["stack"] = row.stack;
    items.push_back(std::move(item));
  }
  return items;
}

std::vector<TraceRow> read_rows(const std::vector<JsonFields>& items, std::size_t stacks) {
  std::vector<TraceRow> rows;
  for (const JsonFields& item : items) {
    TraceRow& row =
        rows.emplace_back(TraceRow{item.text("thread"), read_frame(item), item.text("text"), false,
                                   static_cast<std::uint32_t>(item.whole("stack", stacks - 1))});
    if (!row.text.ends_with(stored_fault_mark)) continue;
    row.text.resize(row.text.size() - stored_fault_mark.size());
    row.at_fault = true;
  }
  return rows;
}

}  // namespace

std::string ThreadStack::heading() const {
  return (step.empty() ? "The stack of " : "The " + abbreviated(step, 24) + " by ") +
         abbreviated(thread, 16);
}

std::size_t Explanation::brief_stack_depth() const {
  constexpr std::size_t lines_for_all = 12;
  return std::clamp<std::size_t>(lines_for_all / std::max<std::size_t>(stacks.size(), 1), 3, 7) - 1;
}

std::string without_outer_scopes(const std::string& function) {
  const std::size_t last = function.rfind("::");
  if (last == std::string::npos || last == 0) return function;
  const std::size_t outer = function.rfind("::", last - 1);
  return outer == std::string::npos ? function : function.substr(outer + 2);
}

void write_explanation(const Explanation& explanation, Json& header) {
  Json& failure = header["failure"];
  if (!explanation.cause.empty()) failure["cause"] = explanation.cause;
  if (!explanation.rows.empty()) failure["trace"] = rows_json(explanation.rows);
  if (explanation.left_out > 0) failure["left_out"] = explanation.left_out;
  if (!explanation.all_rows.empty() && explanation.all_rows.size() <= most_stored_rows)
    failure["full_trace"] = rows_json(explanation.all_rows);
  for (const Stack& stack : std::span(explanation.row_stacks).subspan(1))
    failure["trace_stacks"].push_back({{"frames", frames_json(stack)}});
  for (const ThreadStack& stack : explanation.stacks) {
    Json item{{"thread", stack.thread}, {"frames", frames_json(stack.frames)}};
    if (!stack.step.empty()) item["step"] = stack.step;
    failure["stacks"].push_back(item);
  }
  for (const auto& [file, lines] : explanation.sources) {
    Json listed = Json::array();
    for (const auto& [number, text] : lines) listed.push_back({{"line", number}, {"text", text}});
    header["sources"].push_back({{"file", file}, {"lines", listed}});
  }
}

Explanation read_explanation(const JsonFields& header) {
  const JsonFields failure = header.object("failure");
  Explanation explanation{.cause = failure.text("cause"), .left_out = failure.whole("left_out")};
  for (const JsonFields& stack : failure.objects("trace_stacks"))
    explanation.row_stacks.push_back(read_frames(stack));
  explanation.rows = read_rows(failure.objects("trace"), explanation.row_stacks.size());
  explanation.all_rows = read_rows(failure.objects("full_trace"), explanation.row_stacks.size());
  for (const JsonFields& stack : failure.objects("stacks"))
    explanation.stacks.push_back({stack.text("thread"), read_frames(stack), stack.text("step")});
  for (const JsonFields& source : header.objects("sources")) {
    auto& lines = explanation.sources[source.text("file")];
    for (const JsonFields& line : source.objects("lines")) {
      lines[static_cast<std::uint32_t>(line.whole("line", greatest_line))] = line.text("text");
    }
  }
  return explanation;
}

}  // namespace hindsight
