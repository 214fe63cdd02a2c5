#include "harness/supervisor/system/shared_libraries.hpp"

#include <dlfcn.h>
#include <sys/auxv.h>

#include <bit>
#include <sstream>

#include "harness/supervisor/system/process.hpp"

namespace hindsight {

std::vector<std::filesystem::path> libraries_needed_by(const std::filesystem::path& file) {
  Dl_info loader{};
  if (dladdr(std::bit_cast<void*>(getauxval(AT_BASE)), &loader) == 0) return {};
  std::istringstream lines(run_captured({{loader.dli_fname, "--list", file}}).output);
  std::vector<std::filesystem::path> libraries;
  // "\tNAME => PATH (0xADDRESS)", or "\tPATH (0xADDRESS)" where the name is a path.
  for (std::string line; std::getline(lines, line);) {
    line = line.substr(0, line.rfind(" (0x"));
    const std::size_t arrow = line.find(" => ");
    line.erase(0, arrow != std::string::npos ? arrow + 4 : 1);
    if (line.find('/') != std::string::npos) libraries.emplace_back(line);
  }
  return libraries;
}

}  // namespace hindsight
