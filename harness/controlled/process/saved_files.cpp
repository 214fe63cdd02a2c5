#include "harness/controlled/process/saved_files.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "harness/common/system/descriptor.hpp"

namespace hindsight {
namespace {

bool is_written_through(const Mapping& mapping) {
  return (mapping.protection & PROT_WRITE) != 0;
}

}  // namespace

FileId file_of(int descriptor) {
  struct stat facts {};
  return fstat(descriptor, &facts) == 0 ? FileId{facts.st_dev, facts.st_ino} : FileId{};
}

bool SavedFiles::save(const char* folder, Leftovers& leftovers) {
  openings_.clear();
  mappings_.clear();
  has_folder_ = folder != nullptr;
  leftovers.keep_streams({});
  if (!leftovers.folders.empty() || !leftovers.replaced_actions.empty()) return false;
  if (!has_folder_)
    return leftovers.descriptors.empty() && leftovers.streams.empty() && leftovers.mappings.empty();
  // The C library's buffers are not put back, so they must be empty.
  const auto flushes = [&](FILE* stream) {
    return std::ranges::count(leftovers.descriptors, fileno(stream)) > 0 &&
           std::fflush(stream) == 0;
  };
  if (!std::ranges::all_of(leftovers.streams, flushes) || !folder_.save(folder) ||
      !std::ranges::all_of(leftovers.descriptors,
                           [this](int descriptor) { return save_opening(descriptor); }) ||
      !std::ranges::all_of(leftovers.mappings,
                           [this](const Mapping& mapping) { return save_mapping(mapping); }))
    return false;
  leftovers.keep_streams(leftovers.streams);
  return true;
}

bool SavedFiles::save_opening(int descriptor) {
  const std::string* path = folder_.path_of(file_of(descriptor));
  if (path == nullptr) return false;
  const int closes_on_exec = (fcntl(descriptor, F_GETFD) & FD_CLOEXEC) != 0 ? O_CLOEXEC : 0;
  openings_.push_back({descriptor, *path, fcntl(descriptor, F_GETFL) | closes_on_exec,
                       lseek(descriptor, 0, SEEK_CUR)});
  return openings_.back().offset >= 0;
}

/// What is written through a private one is in no file.
bool SavedFiles::save_mapping(const Mapping& mapping) {
  const std::string* path = folder_.path_of(mapping.file);
  if (path == nullptr || (is_written_through(mapping) && (mapping.flags & MAP_TYPE) == MAP_PRIVATE))
    return false;
  if (is_written_through(mapping)) folder_.always_restore(*path);
  mappings_.emplace_back(mapping, *path);
  return true;
}

bool SavedFiles::restore(Leftovers& leftovers) {
  if (!has_folder_) return true;
  leftovers.streams = leftovers.kept_streams;
  const auto rewinds = [](FILE* stream) {
    clearerr(stream);
    return fseeko(stream, lseek(fileno(stream), 0, SEEK_CUR), SEEK_SET) == 0;
  };
  return folder_.restore() &&
         std::ranges::all_of(
             mappings_,
             [&](const auto& saved) { return remap(saved.first, saved.second, leftovers); }) &&
         std::ranges::all_of(openings_,
                             [&](const Opening& opening) { return reopen(opening, leftovers); }) &&
         std::ranges::all_of(leftovers.streams, rewinds);
}

bool SavedFiles::reopen(const Opening& opening, Leftovers& leftovers) {
  cost_ += 3 * cost_of_file_call;
  int descriptor = open(opening.path.c_str(), opening.flags);
  if (descriptor >= 0 && descriptor != opening.descriptor) {
    const Descriptor misplaced(descriptor);
    // Unlike dup2, this never closes a file of the worker's.
    descriptor = fcntl(descriptor, (opening.flags & O_CLOEXEC) != 0 ? F_DUPFD_CLOEXEC : F_DUPFD,
                       opening.descriptor);
  }
  if (descriptor >= 0) leftovers.descriptors.push_back(descriptor);
  return descriptor == opening.descriptor && lseek(descriptor, opening.offset, SEEK_SET) >= 0;
}

bool SavedFiles::remap(Mapping mapping, const std::string& path, Leftovers& leftovers) {
  cost_ += 8 * cost_of_file_call;
  const Descriptor file(
      open(path.c_str(), (is_written_through(mapping) ? O_RDWR : O_RDONLY) | O_CLOEXEC));
  void* const pages =
      mmap(mapping.pages.data(), mapping.pages.size, mapping.protection,
           (mapping.flags & ~MAP_FIXED) | MAP_FIXED_NOREPLACE, file.get(), mapping.offset);
  if (pages == MAP_FAILED) return false;
  mapping.file = file_of(file.get());
  leftovers.mappings.push_back(mapping);
  return true;
}

}  // namespace hindsight
