/* The C interface between Hindsight and a plug-in. C++ structures use <hindsight/adapter.hpp>.
 *
 * Fill in a hindsight_structure and name it in HINDSIGHT_REGISTER. Later releases may add fields
 * at the end of these structs. A plug-in that was built for another version must be rebuilt. */
#ifndef HINDSIGHT_PLUGIN_H
#define HINDSIGHT_PLUGIN_H

/* NOLINTBEGIN(modernize-*,readability-identifier-naming): this header is C as well as C++. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define HINDSIGHT_PLUGIN_VERSION 2

/* Operation codes. Each is one bit, so that a set of them is written with |. */
enum {
  HINDSIGHT_INSERT = 1 << 0,   /* Adds the key (and value) only if absent. Answer: it was absent. */
  HINDSIGHT_ERASE = 1 << 1,    /* Answer: it was present. */
  HINDSIGHT_CONTAINS = 1 << 2, /* Answer: it is present. */
  HINDSIGHT_PUT = 1 << 3,      /* Answer: it was absent. No answer in a versioned map. */
  HINDSIGHT_GET = 1 << 4,      /* Answer: it is present. If so, sets value (and version). */
  HINDSIGHT_CAS = 1 << 5,      /* Writes value if the key holds expect. Answer: it did. */

  /* Each of these needs a promise. */
  HINDSIGHT_EXCHANGE = 1 << 6, /* Writes value. Answer: it replaced one, and sets value to it. */
  HINDSIGHT_TAKE = 1 << 7,     /* Answer: it erased the key, and sets value to what that held. */
  HINDSIGHT_GET_OR_INSERT =
      1 << 8,                      /* Adds value if absent. Sets value to what the key now holds. */
  HINDSIGHT_ERASE_IF = 1 << 9,     /* Erases the key if it holds expect. Answer: it did. */
  HINDSIGHT_LOWER_BOUND = 1 << 10, /* Answer: some key is not below key. Sets key to the least. */
  HINDSIGHT_TAKE_MIN = 1 << 11,    /* Answer: it erased the least key, and sets key to it. */
  HINDSIGHT_SCAN = 1 << 12,        /* Shows each entry from key and below to, ascending. */
  HINDSIGHT_ENTRIES = 1 << 13,     /* Shows every entry, in any order. */
  HINDSIGHT_SIZE = 1 << 14,        /* Sets value to the number of keys. */
  HINDSIGHT_CLEAR = 1 << 15,

  /* Of a queue, a stack, a priority queue or a work deque. */
  HINDSIGHT_PUSH = 1 << 16,      /* Adds value. Answer: there was room for it. */
  HINDSIGHT_POP = 1 << 17,       /* Answer: it removed a value, and sets value to it. */
  HINDSIGHT_WAIT_PUSH = 1 << 18, /* Waits for room, and adds value. */
  HINDSIGHT_WAIT_POP = 1 << 19,  /* Waits for a value, removes it, and sets value to it. */
  HINDSIGHT_STEAL = 1 << 20,     /* As pop, at a work deque's other end. */

  /* Each of these needs a promise. One about snapshot covers the three after it. */
  HINDSIGHT_WRITE_BATCH = 1 << 21, /* Makes count writes, whose keys differ. */
  HINDSIGHT_MULTI_GET = 1 << 22,   /* For each of count keys in turn, hindsight_found or _missed. */
  HINDSIGHT_SNAPSHOT = 1 << 23,    /* Sets snapshot to anything but NULL. */
  HINDSIGHT_SNAPSHOT_GET = 1 << 24,  /* As get, in snapshot. */
  HINDSIGHT_SNAPSHOT_SCAN = 1 << 25, /* As scan, in snapshot. It may be left out. */
  HINDSIGHT_RELEASE_SNAPSHOT = 1 << 26,
  HINDSIGHT_REOPEN = 1 << 27,    /* Closes and opens the store. */
  HINDSIGHT_PUSH_MANY = 1 << 28, /* Of count values. Answer: how many, from the front, it added. */
  HINDSIGHT_POP_MANY = 1 << 29 /* Removes up to count values, and gives each to hindsight_found. */
};

/* docs/adapters.md says what each promise means for each operation. */
enum { HINDSIGHT_ATOMIC = 1, HINDSIGHT_WEAK = 2, HINDSIGHT_ALONE = 3, HINDSIGHT_BEST_EFFORT = 4 };

/* Each is 0 or a promise. */
typedef struct hindsight_promises {
  int erase, exchange, take, get_or_insert, erase_if, lower_bound, take_min, scan, entries, size,
      clear;
  int order, empty, full;
  int get, write_batch, multi_get, snapshot, reopen, push_many, pop_many;
} hindsight_promises;

typedef struct hindsight_write {
  int64_t key;
  int64_t value;
  int erases; /* If so, value means nothing. */
} hindsight_write;

typedef struct hindsight_call {
  int64_t key;
  int64_t expect;
  int64_t value;
  int64_t version;
  int64_t to;
  /* For hindsight_show. */
  void (*show_)(void* listing, int64_t key, int64_t value);
  void* listing_;

  /* Of a batch. The arrays last until it returns. */
  size_t count;
  const hindsight_write* writes;
  const int64_t* keys;
  const int64_t* values;
  void* snapshot;
} hindsight_call;

/* Adds an entry to the result of a scan, or of entries. A set's value is ignored. */
static inline void hindsight_show(const hindsight_call* call, int64_t key, int64_t value) {
  call->show_(call->listing_, key, value);
}

/* Adds a value to the result of a multi_get or a pop_many. */
static inline void hindsight_found(const hindsight_call* call, int64_t value) {
  hindsight_show(call, 1, value);
}

/* Says that the next key of a multi_get is absent. */
static inline void hindsight_missed(const hindsight_call* call) {
  hindsight_show(call, 0, 0);
}

/* What an instance is built from. It stays valid until the instance is destroyed. */
typedef struct hindsight_config {
  uint64_t seed; /* For the structure's own random choices. A replay gives the same one. */
  int threads;   /* How many client threads will use this instance. */

  /* The value given with --set, or NULL. Read settings in create, and every time. */
  const char* (*setting)(const char* name);
  /* The same as a number. A value that is not one, or is out of range, is refused. */
  int64_t (*integer_setting)(const char* name, int64_t fallback, int64_t least, int64_t most);
  /* Ends the run as bad usage, not as a finding. Does not return. */
  void (*refuse)(const char* reason);

  /* Declares a counter for the run's summary, and returns its id. At most 64 names. */
  int (*counter)(const char* name);
  /* Callable from any thread. It does not synchronise them. */
  void (*count)(int counter, uint64_t amount);

  /* The path of a temporary folder for this instance, empty at first. Hindsight removes it. */
  const char* (*folder)(void);
} hindsight_config;

typedef struct hindsight_structure {
  const char* name;
  const char* description; /* One line, or NULL. */
  /* "set", "map", "versioned-map", "queue", "stack", "priority-queue" or "work-deque". */
  const char* model;
  uint64_t operations;     /* The codes that apply accepts. */
  uint64_t without_result; /* Those of insert, erase, put and push whose answer means nothing. */

  /* Each round has an instance of its own, which thread 0 creates and destroys. */
  void* (*create)(const hindsight_config* config);
  void (*destroy)(void* instance);
  /* Called from many threads at once. Returns the answer: zero for false, else true. */
  int (*apply)(void* instance, uint64_t operation, hindsight_call* call);

  /* The rest is optional: leave it zero. */

  void (*start_process)(void);
  void (*stop_process)(void);
  /* Called on each thread before it first touches an instance, and after it last does. Clients
   * count from 0, and the thread that calls maintain has the number config->threads. */
  void (*start_thread)(int thread);
  void (*stop_thread)(int thread);
  /* One bounded step of background work, beside the clients. Returns whether it found any. */
  int (*maintain)(void* instance);
  /* Called once the threads have stopped. Returns NULL, or what is wrong. */
  const char* (*validate)(void* instance);

  int single_writer; /* Only thread 0 may write. */
  int max_keys;
  int max_threads;    /* Of clients. */
  int unique_inserts; /* Never insert a key that may be present. */
  int max_producers;  /* Threads that push. */
  int max_consumers;  /* Threads that pop or steal. */
  int capacity;       /* A push fails, or waits, exactly when it holds so many values. */
  hindsight_promises promises;
  int keep_threads;  /* It never gives a thread's slot back, so every round has the same threads. */
  int max_additions; /* Of successful inserts, puts and pushes in an instance's life. */
  int present_erases;              /* Never erase a key that may be absent. */
  int64_t lowest_key, highest_key; /* The keys that it accepts. If both are 0, 2 to 2^30. */
  /* As start_thread and stop_thread, but for each instance. On thread 0 they are called just after
   * create and just before destroy. */
  void (*start_instance_thread)(void* instance, int thread);
  void (*stop_instance_thread)(void* instance, int thread);

  /* Only <hindsight/adapter.hpp> sets these. */
  uint64_t member_names_;
  const struct hindsight_object_* object_;
} hindsight_structure;

/* Registers a hindsight_structure of static storage. Use it at file scope, as often as you like. */
#define HINDSIGHT_REGISTER(structure) HINDSIGHT_REGISTER_AS_(structure, hindsight_link_##structure)

/* The rest is how registration works, and is not for plug-ins to use. */

typedef struct hindsight_link {
  int version;
  const hindsight_structure* structure;
  struct hindsight_link* next;
} hindsight_link;

/* Weak, so that a plug-in's source files share one list.
 * NOLINTNEXTLINE(misc-definitions-in-headers) */
__attribute__((weak, visibility("default"))) hindsight_link* hindsight_links;

#define HINDSIGHT_REGISTER_AS_(structure, link)                                \
  static hindsight_link link = {HINDSIGHT_PLUGIN_VERSION, &(structure), NULL}; \
  __attribute__((constructor)) static void link##_add(void) {                  \
    (link).next = hindsight_links;                                             \
    hindsight_links = &(link);                                                 \
  }                                                                            \
  struct hindsight_needs_a_semicolon

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*,readability-identifier-naming) */

#endif
