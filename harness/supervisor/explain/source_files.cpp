#include "harness/supervisor/explain/source_files.hpp"

#include <algorithm>

#include "checkers/base/text.hpp"
#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {

const std::vector<std::string>& SourceFiles::lines(const std::string& file) {
  const auto [entry, is_new] = files_.try_emplace(file);
  if (!is_new) return entry->second;
  const std::filesystem::path path = of_built_in_ ? built_in_source(file).string() : file;
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored))
    entry->second = lines_of(read_file(path).value_or(""));
  return entry->second;
}

std::string SourceFiles::line(const Frame& frame) {
  if (frame.line == 0 || frame.line > lines(frame.file).size()) return {};
  std::string_view text = lines(frame.file)[frame.line - 1];
  if (text.ends_with('\r')) text.remove_suffix(1);
  return abbreviated(text, 1000);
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
