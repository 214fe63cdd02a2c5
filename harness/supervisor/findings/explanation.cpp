#include "harness/supervisor/findings/explanation.hpp"

#include <limits>
#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t greatest_line = std::numeric_limits<std::uint32_t>::max();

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

}  // namespace

std::string ThreadStack::heading() const {
  return (step.empty() ? "The stack of " : "The " + abbreviated(step, 24) + " by ") +
         abbreviated(thread, 16);
}

void write_explanation(const Explanation& explanation, Json& header) {
  for (const TraceRow& row : explanation.rows) {
    Json item{{"thread", row.thread}, {"text", row.text}};
    item.update(frame_json(row.frame));
    header["failure"]["trace"].push_back(item);
  }
  for (const ThreadStack& stack : explanation.stacks) {
    Json frames = Json::array();
    for (const Frame& frame : stack.frames) frames.push_back(frame_json(frame));
    Json item{{"thread", stack.thread}, {"frames", frames}};
    if (!stack.step.empty()) item["step"] = stack.step;
    header["failure"]["stacks"].push_back(item);
  }
  for (const auto& [file, lines] : explanation.sources) {
    Json listed = Json::array();
    for (const auto& [number, text] : lines) listed.push_back({{"line", number}, {"text", text}});
    header["sources"].push_back({{"file", file}, {"lines", listed}});
  }
}

Explanation read_explanation(const JsonFields& header) {
  Explanation explanation;
  for (const JsonFields& row : header.object("failure").objects("trace")) {
    explanation.rows.push_back({row.text("thread"), read_frame(row), row.text("text")});
  }
  for (const JsonFields& stack : header.object("failure").objects("stacks")) {
    Stack& frames =
        explanation.stacks.emplace_back(ThreadStack{stack.text("thread"), {}, stack.text("step")})
            .frames;
    for (const JsonFields& frame : stack.objects("frames")) frames.push_back(read_frame(frame));
  }
  for (const JsonFields& source : header.objects("sources")) {
    auto& lines = explanation.sources[source.text("file")];
    for (const JsonFields& line : source.objects("lines")) {
      lines[static_cast<std::uint32_t>(line.whole("line", greatest_line))] = line.text("text");
    }
  }
  return explanation;
}

}  // namespace hindsight
