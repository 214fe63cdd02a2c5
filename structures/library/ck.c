/* Concurrency Kit's ck_ht, which allows one writer beside any number of readers. */
#include <ck_ht.h>
#include <hindsight/plugin.h>
#include <stdlib.h>

/* Readers may still be in a table that the writer has outgrown, so it is kept until the instance
 * goes. The list is global because the allocator gets no context. Only the writer touches it. */
struct outgrown {
  void* table;
  struct outgrown* next;
};
static struct outgrown* outgrown_tables;

static void* allocate(size_t size) {
  void* block = malloc(size);
  if (block == NULL) abort();
  return block;
}

static void release(void* block, size_t size, bool defer) {
  (void)size;
  if (!defer) {
    free(block);
    return;
  }
  struct outgrown* kept = allocate(sizeof *kept);
  *kept = (struct outgrown){block, outgrown_tables};
  outgrown_tables = kept;
}

static struct ck_malloc allocator = {.malloc = allocate, .free = release};

/* Neighbouring keys share a whole hash in pairs. More would make the table grow, not probe. */
static void hash_in_pairs(ck_ht_hash_t* hash, const void* key, size_t size, uint64_t seed) {
  (void)size;
  hash->value = (*(const uintptr_t*)key / 2 + seed) * 0x9E3779B97F4A7C15U >> 32U;
}

static void* create(const hindsight_config* config) {
  const int64_t capacity = config->integer_setting("capacity", 2, 1, 1024);
  ck_ht_t* table = allocate(sizeof *table);
  if (!ck_ht_init(table, CK_HT_MODE_DIRECT, hash_in_pairs, &allocator, (uint64_t)capacity,
                  config->seed)) {
    abort();
  }
  return table;
}

static void destroy(void* table) {
  ck_ht_destroy(table);
  free(table);
  while (outgrown_tables != NULL) {
    struct outgrown* first = outgrown_tables;
    outgrown_tables = first->next;
    free(first->table);
    free(first);
  }
}

static int show_entries(ck_ht_t* table, const hindsight_call* call) {
  ck_ht_iterator_t place = CK_HT_ITERATOR_INITIALIZER;
  for (ck_ht_entry_t* entry = NULL; ck_ht_next(table, &place, &entry);)
    hindsight_show(call, (int64_t)ck_ht_entry_key_direct(entry),
                   (int64_t)ck_ht_entry_value_direct(entry));
  return 0;
}

static int apply(void* table, uint64_t operation, hindsight_call* call) {
  if (operation == HINDSIGHT_ENTRIES) return show_entries(table, call);
  ck_ht_hash_t hash;
  ck_ht_hash_direct(&hash, table, (uintptr_t)call->key);
  ck_ht_entry_t entry = {0};
  ck_ht_entry_set_direct(&entry, hash, (uintptr_t)call->key, (uintptr_t)call->value);
  switch (operation) {
    case HINDSIGHT_INSERT: return ck_ht_put_spmc(table, hash, &entry);
    case HINDSIGHT_ERASE: return ck_ht_remove_spmc(table, hash, &entry);
    case HINDSIGHT_PUT: /* It leaves the entry that it replaced. */
      if (!ck_ht_set_spmc(table, hash, &entry)) abort();
      return ck_ht_entry_empty(&entry);
    case HINDSIGHT_SIZE: call->value = (int64_t)ck_ht_count(table); return 0;
    default:
      if (!ck_ht_get_spmc(table, hash, &entry)) return 0;
      call->value = (int64_t)ck_ht_entry_value_direct(&entry);
      return 1;
  }
}

static const hindsight_structure whole_table = {
    .name = "library/ck-ht",
    .description = "Concurrency Kit's ck_ht. Precompiled: only real threads interleave its atomics",
    .model = "map",
    .operations = HINDSIGHT_INSERT | HINDSIGHT_PUT | HINDSIGHT_ERASE | HINDSIGHT_GET,
    .create = create,
    .destroy = destroy,
    .apply = apply,
    .single_writer = 1,
};
HINDSIGHT_REGISTER(whole_table);

/* In 0.7.1, ck_ht_put_spmc fails on one thread, and a run would end before any thread raced. */
static const hindsight_structure without_insert = {
    .name = "library/ck-ht-no-insert",
    .description =
        "ck_ht without ck_ht_put_spmc. Precompiled: only real threads interleave its atomics",
    .model = "map",
    .operations =
        HINDSIGHT_PUT | HINDSIGHT_ERASE | HINDSIGHT_GET | HINDSIGHT_ENTRIES | HINDSIGHT_SIZE,
    .create = create,
    .destroy = destroy,
    .apply = apply,
    .single_writer = 1,
    .promises = {.entries = HINDSIGHT_ALONE, .size = HINDSIGHT_WEAK},
};
HINDSIGHT_REGISTER(without_insert);
