#include "harness/supervisor/advice/debug_lines.hpp"

#include <algorithm>
#include <regex>
#include <vector>

namespace hindsight {
namespace {

enum class Builds : std::uint8_t { all, debug, release };

Builds builds_that_take(const std::string& condition) {
  static const std::regex names_debug(R"((ifndef\s+|!\s*(?:defined)?[\s(]*)?\b(\w*DEBUG\w*))");
  std::smatch match;
  if (!std::regex_search(condition, match, names_debug) || condition.find("||") != condition.npos)
    return Builds::all;
  return match[1].matched == (match[2] == "NDEBUG") ? Builds::debug : Builds::release;
}

}  // namespace

bool is_debug_only(std::span<const std::string> file, std::uint32_t number) {
  static const std::regex assertion(R"(^\s*(\w*(assert|ASSERT)|DCHECK\w*)\s*\()");
  static const std::regex directive(R"(^\s*#\s*(if|elif|else|endif))");
  constexpr std::size_t longest_line = 1000;  // std::regex takes stack for each character
  if (number == 0 || number > file.size()) return false;
  std::vector<Builds> conditions;
  for (const std::string& whole : file.first(number)) {
    std::smatch match;
    const std::string line = whole.substr(0, longest_line);
    if (line.find('#') == line.npos || !std::regex_search(line, match, directive)) continue;
    const bool was_release =
        match[1] != "if" && !conditions.empty() && conditions.back() == Builds::release;
    if (match[1] != "if" && !conditions.empty()) conditions.pop_back();
    if (match[1] != "endif")
      conditions.push_back(was_release ? Builds::debug : builds_that_take(line));
  }
  return std::ranges::count(conditions, Builds::debug) > 0 ||
         std::regex_search(file[number - 1].substr(0, longest_line), assertion);
}

}  // namespace hindsight
