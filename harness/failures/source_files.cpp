#include "harness/failures/source_files.hpp"

#include <algorithm>

#include "checkers/text.hpp"
#include "harness/reports/layout.hpp"
#include "harness/system/files.hpp"

namespace hindsight {

const std::vector<std::string>& SourceFiles::lines(const std::string& file) {
  const auto [entry, is_new] = files_.try_emplace(file);
  std::error_code ignored;
  if (is_new && std::filesystem::is_regular_file(file, ignored))
    entry->second = lines_of(read_file(file).value_or(""));
  return entry->second;
}

std::string SourceFiles::line(const Frame& frame) {
  if (frame.line == 0 || frame.line > lines(frame.file).size()) return {};
  std::string_view text = lines(frame.file)[frame.line - 1];
  if (text.ends_with('\r')) text.remove_suffix(1);
  return abbreviated(text, 200);
}

void SourceFiles::excerpt(const Frame& frame, SourceLines& excerpts) {
  constexpr std::uint32_t context = 2;
  if (frame.line == 0) return;
  const auto last = std::min<std::size_t>(frame.line + context, lines(frame.file).size());
  for (std::uint32_t number = frame.line - std::min(frame.line - 1, context); number <= last;
       ++number) {
    excerpts[frame.file][number] = line({frame.file, number});
  }
}

}  // namespace hindsight
