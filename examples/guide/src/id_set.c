#include "id_set.h"

#include <stdatomic.h>

/* Puts the id in the slot if that is empty. Returns what it held. */
static long claim(_Atomic long* slot, long id) {
#ifdef WITH_BUG
  const long held = atomic_load(slot);
  if (held == 0) atomic_store(slot, id);
#else
  long held = 0;
  atomic_compare_exchange_strong(slot, &held, id);
#endif
  return held;
}

bool id_set_add(struct id_set* set, long id) {
  for (long probe = id;; ++probe) {
    const long held = claim(&set->slots[probe % id_set_capacity], id);
    if (held == 0 || held == id) return held == 0;
  }
}

bool id_set_has(struct id_set* set, long id) {
  for (long probe = id;; ++probe) {
    const long held = atomic_load(&set->slots[probe % id_set_capacity]);
    if (held == 0 || held == id) return held == id;
  }
}
