#include <hindsight/plugin.h>
#include <stdlib.h>

#include "id_set.h"

static void* create(const hindsight_config* config) {
  (void)config;
  return calloc(1, sizeof(struct id_set));
}

static int apply(void* set, uint64_t operation, hindsight_call* call) {
  return operation == HINDSIGHT_INSERT ? id_set_add(set, call->key) : id_set_has(set, call->key);
}

static const hindsight_structure ids = {
    .name = "my/ids",
    .model = "set",
    .operations = HINDSIGHT_INSERT | HINDSIGHT_CONTAINS,
    .create = create,
    .destroy = free,
    .apply = apply,
    .max_keys = id_set_capacity - 1,
};
HINDSIGHT_REGISTER(ids);
