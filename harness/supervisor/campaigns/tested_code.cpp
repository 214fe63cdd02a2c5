#include "harness/supervisor/campaigns/tested_code.hpp"

#include <set>

#include "harness/common/system/files.hpp"
#include "harness/supervisor/system/digest.hpp"
#include "harness/supervisor/system/shared_libraries.hpp"
#include "harness/supervisor/workers/worker.hpp"

namespace hindsight {
namespace {

std::filesystem::path worker_program(const SchedulerKind* scheduler) {
  return worker_launch({.work = RoundsJob{scheduler}}).arguments.front();
}

std::set<std::filesystem::path> libraries_brought_by(const Plugin& plugin) {
  std::set<std::filesystem::path> libraries;
  for (const std::filesystem::path& build : {plugin.library, plugin.hooked}) {
    if (build.empty()) continue;
    for (const auto& library : libraries_needed_by(build)) libraries.insert(library);
  }
  for (const auto& common : libraries_needed_by(worker_program(schedulers::native)))
    libraries.erase(common);
  return libraries;
}

}  // namespace

TestedCode::TestedCode(const Plugin& plugin) {
  std::set digested = libraries_brought_by(plugin);
  digested.insert(
      {worker_program(schedulers::native), worker_program(schedulers::pct), "/proc/self/exe"});
  files_.assign(digested.begin(), digested.end());
  files_.insert(files_.end(), {plugin.library, plugin.hooked});
  first_stamp_ = stamp();

  key_ = digest(packed({plugin.build, digest_of_files(digested)}));
}

std::string TestedCode::stamp() const {
  std::string stamps;
  for (const std::filesystem::path& file : files_) stamps += file_stamp(file);
  return stamps;
}

}  // namespace hindsight
