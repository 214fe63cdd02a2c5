#include "harness/supervisor/plugins/compile_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <vector>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

bool mentions(std::string_view text, std::string_view words) {
  return text.find(words) != std::string_view::npos;
}

/// What to do about a library that is not there, as GCC, Clang and their linkers put it.
std::string advice_on(std::string_view errors) {
  if (mentions(errors, "cannot find -l") || mentions(errors, "unable to find library")) {
    return "\nInstall that library, or name its folder, as in '-- -LDIR -lNAME'.";
  }
  if (mentions(errors, "#include") &&
      (mentions(errors, "No such file or directory") || mentions(errors, "file not found"))) {
    return "\nInstall the library that has that header, or name its folder, as in '-- -IDIR'.";
  }
  return "";
}

bool is_in_our_headers(std::string_view line) {
  return mentions(line.substr(0, line.find(": ")), "/hindsight/detail/");
}

/// Whether this note gives the place of a HINDSIGHT_... macro, as GCC or Clang puts it.
bool locates_an_adapter(std::string_view line) {
  return !is_in_our_headers(line) &&
         (mentions(line, "required from here") ||
          (mentions(line, "requested here") && mentions(line, "Binding<")));
}

/// The message of an assertion about an adapter. GCC writes `failed: MESSAGE`, and Clang
/// `failed due to requirement 'NAME' "MESSAGE"`, or since version 16, `'NAME': MESSAGE`.
std::optional<std::string> broken_rule(std::string_view error) {
  constexpr std::string_view failed = " failed";
  // Clang places one from HINDSIGHT_OPERATION where that is used.
  if (!is_in_our_headers(error) && !mentions(error, "must be a public method")) return std::nullopt;
  error.remove_prefix(error.find(" error: "));
  if (!error.starts_with(" error: static") || !mentions(error, failed)) return std::nullopt;
  error.remove_prefix(error.find(failed) + failed.size());
  if (error.starts_with(" due to")) error.remove_prefix(error.find('\'', error.find('\'') + 1) + 1);
  error.remove_prefix(std::min(error.find_first_not_of(": \""), error.size()));
  if (error.ends_with('"')) error.remove_suffix(1);
  return std::string(error);
}

/// A line for each rule that the adapter breaks, if there is one such adapter and no other error.
std::optional<std::string> broken_rules(std::string_view output) {
  std::vector<std::string> rules;
  std::set<std::string> adapters;  // as "FILE:LINE:COLUMN"
  for (const std::string& line : lines_of(output)) {
    if (mentions(line, " error: ")) {
      const auto rule = broken_rule(line);
      if (!rule) return std::nullopt;
      rules.push_back(*rule);
    } else if (locates_an_adapter(line)) {
      adapters.insert(line.substr(0, line.find(": ")));
    }
  }
  if (rules.empty() || adapters.size() != 1) return std::nullopt;
  for (std::string& rule : rules) rule = fmt::format("{}: {}", *adapters.begin(), rule);
  return joined(rules, "\n");
}

}  // namespace

std::string first_lines(std::string_view output) {
  constexpr int most_lines = 40;
  std::size_t end = 0;
  for (int line = 0; line < most_lines && end < output.size(); ++line) {
    end = std::min(output.find('\n', end), output.size() - 1) + 1;
  }
  const auto left = static_cast<std::size_t>(std::count(output.begin() + end, output.end(), '\n'));
  std::string shown(output.substr(0, end));
  if (left > 0) shown += fmt::format("({} more)", counted(left, "line"));
  while (shown.ends_with('\n')) shown.pop_back();
  return shown;
}

std::string explain_compile_errors(std::string_view output) {
  const std::string shown = first_lines(output);
  if (shown.empty()) return "it does not compile, and the compiler gave no reason";
  return "it does not compile:\n" + broken_rules(output).value_or(shown + advice_on(shown));
}

}  // namespace hindsight
