#include "harness/supervisor/workers/assertions.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {
namespace {

constexpr std::size_t lines_searched = 64;  // some libraries go on to print a stack
constexpr std::size_t longest_assertion = 400;

/// The first "FILE:LINE" in `text` that ": " follows, without FILE's folders.
std::string first_place(std::string_view text) {
  for (std::size_t end = text.find(": "); end != std::string_view::npos;
       end = text.find(": ", end + 1)) {
    const std::string_view before = text.substr(0, end);
    const std::size_t colon = before.find_last_not_of("0123456789");
    if (colon == std::string_view::npos || colon + 1 == end || before[colon] != ':') continue;
    return std::string(before.substr(before.find_last_of("/ ") + 1));
  }
  return {};
}

/// glibc prints "PROGRAM: FILE:LINE: FUNCTION: Assertion `TEST' failed.". libstdc++ leaves out the
/// program, and opens the test with an apostrophe.
std::optional<std::string> standard_assertion(std::string_view line) {
  constexpr std::string_view opening = ": Assertion `";
  constexpr std::string_view closing = "' failed.";
  if (!line.ends_with(closing)) return std::nullopt;
  line.remove_suffix(closing.size());
  const std::size_t start = std::min(line.find(opening), line.find(": Assertion '"));
  if (start == std::string_view::npos) return std::nullopt;
  const std::string place = first_place(line.substr(0, start + 2));
  return fmt::format("the assertion `{}` failed{}",
                     abbreviated(line.substr(start + opening.size()), longest_assertion),
                     place.empty() ? "" : " at " + place);
}

/// As TBB, Abseil, glog and most macros of people's own word it.
bool reads_as_assertion(std::string_view line) {
  const std::string lower = lower_case(line);
  const auto has = [&](const char* words) { return lower.find(words) != std::string::npos; };
  // A printed stack names functions such as __assert_fail.
  return has("check failed") || has("assertion ") || has("assertion:") || has("assert(") ||
         has("assert failed") || has("assert:");
}

}  // namespace

std::optional<std::string> failed_assertion_in(std::string_view output) {
  std::vector<std::string> lines = lines_of(output);
  std::ranges::reverse(lines);
  lines.resize(std::min(lines.size(), lines_searched));
  for (const std::string& line : lines) {
    if (auto standard = standard_assertion(line)) return standard;
    if (reads_as_assertion(line))
      return fmt::format("it printed \"{}\"", abbreviated(line, longest_assertion));
  }
  return std::nullopt;
}

}  // namespace hindsight
