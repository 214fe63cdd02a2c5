#include "harness/supervisor/coverage/tracefile.hpp"

#include <fmt/format.h>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight {

std::string tracefile_text(const Coverage& coverage) {
  std::string text;
  for (auto line = coverage.lines.begin(); line != coverage.lines.end();) {
    const std::string& file = line->first.first;
    std::string counts;
    std::size_t found = 0;
    std::size_t hit = 0;
    for (; line != coverage.lines.end() && line->first.first == file; ++line, ++found) {
      const unsigned count = line->second.reach == Reach::raced ? 1 : 0;
      counts += fmt::format("DA:{},{}\n", line->first.second, count);
      hit += count;
    }
    if (file.find_first_of("\r\n") != std::string::npos) continue;  // the format has no escapes
    text += fmt::format("TN:\nSF:{}\n{}LF:{}\nLH:{}\nend_of_record\n", file, counts, found, hit);
  }
  return text;
}

void write_tracefile(const std::filesystem::path& file, const Coverage& coverage,
                     Terminal& terminal) {
  replace_file(file, tracefile_text(coverage));
  if (coverage.is_measured()) return terminal.note("Wrote " + path_word(file.string()));
  terminal.warn(fmt::format("{} is empty, since no coverage was measured{}", file.string(),
                            coverage.why_unmeasured.empty() ? "" : ": " + coverage.why_unmeasured));
}

}  // namespace hindsight
