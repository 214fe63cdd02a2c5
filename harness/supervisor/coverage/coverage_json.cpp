#include "harness/supervisor/coverage/coverage_json.hpp"

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"
#include "harness/supervisor/coverage/coverage_text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

/// The names of a function's lists of lines, by Reach.
constexpr std::array reach_names{"never", "outside_operations", "alone", "raced"};

std::vector<std::uint32_t> line_numbers(const JsonFields& function, const char* name) {
  std::vector<std::uint32_t> numbers;
  for (const Json& item : function.list(name)) {
    if (!item.is_number_unsigned() || item == 0 || item > std::numeric_limits<std::uint32_t>::max())
      throw InputError(in_quotes(name) + " must be a list of line numbers");
    numbers.push_back(item.get<std::uint32_t>());
  }
  return numbers;
}

void read_function(const std::string& file, const JsonFields& function, Coverage& coverage) {
  const std::string name = function.text("name");
  for (std::size_t reach = 0; reach < reach_names.size(); ++reach) {
    for (const std::uint32_t line : line_numbers(function, reach_names.at(reach)))
      coverage.add_line({file, line}, {name, false, static_cast<Reach>(reach)});
  }
  for (const std::uint32_t line : line_numbers(function, "synchronising"))
    coverage.add_line({file, line}, {name, true});
}

}  // namespace

void add_coverage_summary(const Coverage& coverage, Json& result) {
  if (!coverage.why_unmeasured.empty()) result["why_no_coverage"] = coverage.why_unmeasured;
  if (!coverage.is_measured()) return;
  result["coverage"] = {{"lines", coverage.lines.size()},
                        {"ran", coverage.count_at_least(Reach::outside_operations)},
                        {"raced", coverage.count_at_least(Reach::raced)},
                        {"never_ran", places_in(coverage_gaps(coverage, Shortfall::never_ran))},
                        {"never_raced", places_in(coverage_gaps(coverage, Shortfall::never_raced))},
                        {"last_gain", rounded_seconds(coverage.last_gain)},
                        {"growing", coverage.growing},
                        {"freed", coverage.frees}};
}

Json coverage_files_json(const Coverage& coverage) {
  std::map<std::string, std::map<std::string, Json>> functions;  // by file and name
  for (const auto& [where, line] : coverage.lines) {
    Json& function = functions[where.first][line.function];
    function["name"] = line.function;
    function[reach_names.at(static_cast<std::size_t>(line.reach))].push_back(where.second);
    if (line.synchronises) function["synchronising"].push_back(where.second);
  }
  Json files = Json::array();
  for (auto& [path, in_file] : functions) {
    Json& file = files.emplace_back(Json{{"file", path}});
    for (auto& [name, function] : in_file) file["functions"].push_back(std::move(function));
  }
  return files;
}

Coverage read_coverage(const JsonFields& result, const std::vector<JsonFields>& files) {
  const JsonFields summary = result.object("coverage");
  Coverage coverage{.why_unmeasured = result.text("why_no_coverage"),
                    .frees = summary.whole("freed"),
                    .last_gain = summary.number("last_gain", 0, 1e12),
                    .growing = summary.flag("growing")};
  for (const JsonFields& file : files) {
    for (const JsonFields& function : file.objects("functions"))
      read_function(file.text("file"), function, coverage);
  }
  return coverage;
}

}  // namespace hindsight
