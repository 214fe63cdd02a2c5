// Libraries that the structure loads for itself, as TBB does its allocator.
#include <dlfcn.h>
#include <link.h>
#include <unistd.h>

#include <string>
#include <vector>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

/// dlopen searches its caller's run path, and its caller is now the worker. Returns the file that
/// the true caller would have found there, or `name`.
std::string as_found_from(const void* caller, const char* name) {
  Dl_info symbol{};
  void* library = nullptr;
  Dl_serinfo size{};
  if (std::string_view(name).find('/') != std::string_view::npos ||
      dladdr1(caller, &symbol, &library, RTLD_DL_LINKMAP) == 0 ||
      dlinfo(library, RTLD_DI_SERINFOSIZE, &size) != 0) {
    return name;
  }
  std::vector<Dl_serinfo> room(size.dls_size / sizeof size + 1, size);
  dlinfo(library, RTLD_DI_SERINFO, room.data());
  const Dl_serpath* folders = room.front().dls_serpath;
  for (unsigned i = 0; i < size.dls_cnt; ++i) {
    std::string path = std::string(folders[i].dls_name) + "/" + name;
    if (access(path.c_str(), F_OK) == 0) return path;
  }
  return name;
}

}  // namespace

HINDSIGHT_HOOK(void*, dlopen, const char* name, int flags) {
  if (name == nullptr) return HINDSIGHT_REAL(dlopen)(name, flags);
  Task* const task = controlled_task;
  const bool was_in_harness = in_harness;
  const Uncontrolled harness;  // the path is the harness's to allocate and to free
  const std::string path = as_found_from(HINDSIGHT_CALLER, name);
  const ControlScope caller(task);
  const CodeScope constructors(was_in_harness);
  void* library = nullptr;
  const auto load = [&] { library = HINDSIGHT_REAL(dlopen)(path.c_str(), flags); };
  if (task == nullptr) {
    load();
  } else {
    runtime.load_library(*task, std::cref(load));
  }
  return library;
}

// Its variables are in the snapshot, so it has to stay.
HINDSIGHT_HOOK(int, dlclose, void* library) {
  HINDSIGHT_UNLESS_CONTROLLED(dlclose, library);
  return 0;
}

}  // namespace hindsight
