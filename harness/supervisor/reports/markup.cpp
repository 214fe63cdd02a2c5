#include "harness/supervisor/reports/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "checkers/base/text.hpp"

namespace hindsight {

std::string markup_text(std::string_view text) {
  // The last two are UTF-8, and printable, but no XML document may hold them.
  using Replacement = std::pair<std::string_view, std::string_view>;
  constexpr auto replacements = std::to_array<Replacement>({{"&", "&amp;"},
                                                            {"<", "&lt;"},
                                                            {">", "&gt;"},
                                                            {"\"", "&quot;"},
                                                            {"\xEF\xBF\xBE", "\\ufffe"},
                                                            {"\xEF\xBF\xBF", "\\uffff"}});
  const std::string clean = printable_lines(text);
  std::string out;
  for (std::string_view rest = clean; !rest.empty();) {
    const auto* found = std::find_if(replacements.begin(), replacements.end(), [&](const auto& r) {
      return rest.front() == r.first.front() && rest.starts_with(r.first);
    });
    const bool is_plain = found == replacements.end();
    out += is_plain ? rest.substr(0, 1) : found->second;
    rest.remove_prefix(is_plain ? 1 : found->first.size());
  }
  return out;
}

std::string relative_url(std::string_view path) {
  std::string url;
  for (const char c : path) {
    const auto byte = static_cast<unsigned char>(c);
    const bool is_plain =
        std::isalnum(byte) != 0 || std::string_view("-_./").find(c) != std::string_view::npos;
    url += is_plain ? std::string(1, c) : fmt::format("%{:02X}", byte);
  }
  return url;
}

}  // namespace hindsight
