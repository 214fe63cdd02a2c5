#include "harness/controlled/hooks/interpose.hpp"

#include <dlfcn.h>

namespace hindsight {

void* find_real_function(const char* name, const char* version) {
  const Uncontrolled harness;
  void* current = version != nullptr ? dlvsym(RTLD_NEXT, name, version) : nullptr;
  return current != nullptr ? current : dlsym(RTLD_NEXT, name);
}

}  // namespace hindsight
