// Whether code without hooks does a structure's own work, or only helps.
#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

// With OWN_TABLE the adapter keeps the keys, and the library only hashes and allocates. Without
// it, the hooks still see counts change, and see the answer that the library wrote being read.
constexpr const char* counting_adapter = R"(#include <hindsight/plugin.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
struct cell { long key; struct cell* next; };
long hash(long key);
void* take(size_t size);
void library_apply(struct cell** chain, long key, int adds, int erases, int* found);
struct set { pthread_mutex_t lock; _Atomic long calls, size; struct cell* chains[2]; int answer; };
static void* create(const hindsight_config* config) { return calloc(1, sizeof(struct set)); }
static int apply(void* instance, uint64_t operation, hindsight_call* call) {
  struct set* set = instance;
  ++set->calls;
  pthread_mutex_lock(&set->lock);
  struct cell** chain = &set->chains[hash(call->key) % 2];
  const int adds = operation == HINDSIGHT_INSERT, erases = operation == HINDSIGHT_ERASE;
#ifdef OWN_TABLE
  while (*chain != NULL && (*chain)->key != call->key) chain = &(*chain)->next;
  const int found = *chain != NULL;
  if (adds && !found) *(*chain = take(sizeof **chain)) = (struct cell){call->key};
  if (erases && found) *chain = (*chain)->next;
#else
  library_apply(chain, call->key, adds, erases, &set->answer);
  const int found = !((OPERATIONS) & HINDSIGHT_ERASE && set->size == 0) && set->answer;
#endif
  if (adds && !found) ++set->size;
  if (erases && found) --set->size;
  pthread_mutex_unlock(&set->lock);
  return adds ? !found : found;
}
static const hindsight_structure set = {.name = "set", .model = "set", .max_keys = 8,
    .operations = OPERATIONS, .create = create, .apply = apply};
HINDSIGHT_REGISTER(set);)";

constexpr const char* table_and_helpers = R"(#include <stdlib.h>
#include <string.h>
struct cell { long key; struct cell* next; };
long hash(long key) { return key * 31 / 7; }
void* take(size_t size) { static long taken; ++taken; return calloc(1, size); }
void library_apply(struct cell** chain, long key, int adds, int erases, int* found) {
  while (*chain != NULL && memcmp(*chain, &key, sizeof key) != 0) chain = &(*chain)->next;
  *found = *chain != NULL;
  if (adds && !*found) memcpy(*chain = take(sizeof **chain), &key, sizeof key);
  if (erases && *found) *chain = (*chain)->next;
})";

class UnhookedWork : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    box_.write("adapter.c", counting_adapter);
    box_.write("table.c", table_and_helpers);
    const Ran built = box_.run_program({"sh", "-ec",
                                        "cc -g -fPIC -fno-builtin -c table.c; ar rc libtable.a "
                                        "table.o; cc -shared table.o -o libtable.so"});
    ASSERT_EQ(built.status, 0) << built.err;
  }

  nlohmann::json run(const Words& options, const Words& flags) {
    return box_
        .run(Words{"run", "adapter.c", "--rounds", "200", "--seed", "1", "--json"} + options +
             Words{"--", "-DOPERATIONS=" + GetParam()} + flags)
        .json();
  }

  Sandbox box_;
};

TEST_P(UnhookedWork, ATableWithoutHooksIsUnknownUnlessThatIsAllowed) {
  for (const auto& [library, name] :
       {std::pair{"libtable.a", "table.c"}, {"./libtable.so", "libtable.so"}}) {
    const nlohmann::json result = run({}, {library});
    EXPECT_EQ(result["verdict"], "unknown") << result;
    EXPECT_THAT(result.value("message", ""), AllOf(HasSubstr(name), HasSubstr("--allow-unhooked")));
    EXPECT_EQ(run({"--allow-unhooked"}, {library})["verdict"], "pass");
  }
}

TEST_P(UnhookedWork, AHelperWithoutHooksIsOnlyNoted) {
  const nlohmann::json result = run({}, {"-DOWN_TABLE", "libtable.a"});
  EXPECT_EQ(result["verdict"], "pass") << result;
  EXPECT_THAT(result["notes"].dump(), HasSubstr("not instrumented: table.c"));
}

INSTANTIATE_TEST_SUITE_P(Operations, UnhookedWork,
                         ::testing::Values("HINDSIGHT_INSERT",
                                           "HINDSIGHT_INSERT|HINDSIGHT_CONTAINS",
                                           "HINDSIGHT_INSERT|HINDSIGHT_ERASE|HINDSIGHT_CONTAINS"),
                         [](const auto& operations) {
                           return std::to_string(operations.index + 1);
                         });

}  // namespace
}  // namespace hindsight::testing
