// Setting up, inspecting and destroying locks and their kin. The C library does the work, and none
// of it is a step, but each touches its object.
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {

// Each takes at most three words, which are passed in registers, so one signature serves.
#define HINDSIGHT_TOUCH(name, kind)                                                           \
  HINDSIGHT_HOOK(int, name, void* object, void* other, void* last) {                          \
    if (const Task* task = controlled_task)                                                   \
      runtime.monitor.unscheduled_sync(*task, {EventKind::kind, {HINDSIGHT_CALLER, object}}); \
    return HINDSIGHT_REAL(name)(object, other, last);                                         \
  }
#define HINDSIGHT_LIFETIME(prefix) \
  HINDSIGHT_TOUCH(prefix##_init, write) HINDSIGHT_TOUCH(prefix##_destroy, write)

HINDSIGHT_LIFETIME(pthread_mutex)
HINDSIGHT_LIFETIME(pthread_rwlock)
HINDSIGHT_LIFETIME(pthread_spin)
HINDSIGHT_LIFETIME(pthread_cond)
HINDSIGHT_LIFETIME(pthread_barrier)
HINDSIGHT_LIFETIME(sem)
HINDSIGHT_LIFETIME(mtx)
HINDSIGHT_LIFETIME(cnd)
HINDSIGHT_TOUCH(sem_getvalue, read)

}  // namespace hindsight
