#include "harness/supervisor/reports/page/explanation_json.hpp"

#include <map>
#include <nlohmann/json.hpp>
#include <tuple>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

/// Holds each distinct frame once. Frames refer to the sources by position, so that no name needs
/// to be matched in the page.
class FrameTable {
 public:
  explicit FrameTable(const SourceLines& sources) {
    for (const auto& [file, lines] : sources) source_numbers_.emplace(file, source_numbers_.size());
  }

  std::size_t number_of(const Frame& frame) {
    const auto [entry, is_new] =
        numbers_.try_emplace({frame.file, frame.line, frame.function}, numbers_.size());
    if (!is_new) return entry->second;
    const auto source = source_numbers_.find(frame.file);
    frames_.push_back({{"place", printable(frame.place())},
                       {"function", printable(frame.function)},
                       {"shortName", printable(without_outer_scopes(frame.function))},
                       {"line", frame.line},
                       {"source", source == source_numbers_.end() ? -1 : source->second}});
    return entry->second;
  }

  Json numbers_of(const Stack& stack) {
    Json numbers = Json::array();
    for (const Frame& frame : stack) numbers.push_back(number_of(frame));
    return numbers;
  }

  [[nodiscard]] const Json& frames() const { return frames_; }

 private:
  std::map<std::string, std::int64_t> source_numbers_;
  std::map<std::tuple<std::string, std::uint32_t, std::string>, std::size_t> numbers_;
  Json frames_ = Json::array();
};

Json steps_page_json(const std::vector<TraceRow>& rows, FrameTable& frames) {
  Json steps = Json::array();
  for (const TraceRow& row : rows) {
    steps.push_back(Json::array({printable(row.thread), printable(row.text),
                                 frames.number_of(row.frame), row.stack, row.at_fault}));
  }
  return steps;
}

Json sources_page_json(const SourceLines& sources) {
  Json files = Json::array();
  for (const auto& [file, lines] : sources) {
    Json texts = Json::object();
    for (const auto& [number, text] : lines) texts[std::to_string(number)] = printable_lines(text);
    files.push_back({{"file", printable(file)}, {"lines", texts}});
  }
  return files;
}

}  // namespace

Json explanation_page_json(const Explanation& explanation, TraceDetail detail) {
  FrameTable frames(explanation.sources);
  Json json{{"cause", printable_lines(explanation.cause)},
            {"leftOut", explanation.left_out},
            {"opensFull", detail == TraceDetail::full},
            {"stepStacks", Json::array()},
            {"stacks", Json::array()}};
  json["trace"] = steps_page_json(explanation.rows, frames);
  json["fullTrace"] = steps_page_json(explanation.all_rows, frames);
  for (const Stack& stack : explanation.row_stacks)
    json["stepStacks"].push_back(frames.numbers_of(stack));
  for (const ThreadStack& stack : explanation.stacks) {
    json["stacks"].push_back(
        {{"thread", printable(stack.thread)},
         {"title",
          printable(stack.step.empty() ? "Where " + stack.thread + " was left" : stack.heading())},
         {"isStep", !stack.step.empty()},
         {"frames", frames.numbers_of(stack.frames)}});
  }
  json["frames"] = frames.frames();
  json["sources"] = sources_page_json(explanation.sources);
  return json;
}

}  // namespace hindsight
