/* A lock-free set of positive ids that only grows. It must never become full. */
#ifndef ID_SET_H
#define ID_SET_H

#include <stdbool.h>

enum { id_set_capacity = 64 };

struct id_set {
  _Atomic long slots[id_set_capacity]; /* 0 is empty */
};

/* Returns whether the id was absent. */
bool id_set_add(struct id_set* set, long id);
bool id_set_has(struct id_set* set, long id);

#endif
