/* A set in C, plugged in through the C interface:  hindsight run examples/locked_list.c */
#include <hindsight/plugin.h>
#include <pthread.h>
#include <stdlib.h>

struct node {
  int64_t key;
  struct node* next;
};

struct list {
  pthread_mutex_t mutex;
  struct node* head;
};

static void* create(const hindsight_config* config) {
  (void)config;
  struct list* list = calloc(1, sizeof *list);
  if (list == NULL) abort();
  pthread_mutex_init(&list->mutex, NULL);
  return list;
}

static void unlink_node(struct node** link) {
  struct node* node = *link;
  *link = node->next;
  free(node);
}

static void destroy(void* instance) {
  struct list* list = instance;
  while (list->head != NULL) unlink_node(&list->head);
  pthread_mutex_destroy(&list->mutex);
  free(list);
}

static int apply(void* instance, uint64_t operation, hindsight_call* call) {
  struct list* list = instance;
  pthread_mutex_lock(&list->mutex);
  struct node** link = &list->head;
  while (*link != NULL && (*link)->key != call->key) link = &(*link)->next;
  const int present = *link != NULL;
  if (operation == HINDSIGHT_INSERT && !present) {
    *link = calloc(1, sizeof **link);
    if (*link == NULL) abort();
    (*link)->key = call->key;
  } else if (operation == HINDSIGHT_ERASE && present) {
    unlink_node(link);
  }
  pthread_mutex_unlock(&list->mutex);
  return operation == HINDSIGHT_INSERT ? !present : present;
}

static const hindsight_structure locked_list = {
    .name = "example/locked-list",
    .description = "A linked list behind one mutex, in C",
    .model = "set",
    .operations = HINDSIGHT_INSERT | HINDSIGHT_ERASE | HINDSIGHT_CONTAINS,
    .create = create,
    .destroy = destroy,
    .apply = apply,
};
HINDSIGHT_REGISTER(locked_list);
