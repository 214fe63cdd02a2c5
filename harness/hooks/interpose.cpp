#include "harness/hooks/interpose.hpp"

#include <dlfcn.h>

#include <string_view>

namespace hindsight {

void* find_real_function(const char* name) {
  const Uncontrolled harness;
  // Before glibc 2.36, dlsym finds the condition variables of 2002.
  void* current = std::string_view(name).starts_with("pthread_cond_")
                      ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2")
                      : nullptr;
  return current != nullptr ? current : dlsym(RTLD_NEXT, name);
}

}  // namespace hindsight
