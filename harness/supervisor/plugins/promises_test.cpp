// The operations that need a promise, from an adapter's source to a report.
#include <gmock/gmock.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;

const Words briefly{"--scheduler", "random",   "--seed", "1",     "--jobs",
                    "1",           "--rounds", "1500",   "--json"};

/// The members of the adapter come after those of a plain locked set.
std::string locked_set_with(const std::string& members) {
  return R"(#include <hindsight/adapter.hpp>
    #include <mutex>
    #include <set>
    using namespace hindsight;
    struct A {
      std::mutex mutex;
      std::set<Key> keys;
      bool insert(Key key) { std::lock_guard<std::mutex> lock(mutex); return keys.insert(key).second; }
      )" +
         members + R"(
    };
    HINDSIGHT_SET(A, "a");)";
}

TEST(Promises, AnAdapterBuildsAsCxx17WithEitherCompilerAndItsMistakesStayShort) {
  for (const std::string compiler : {"g++", "clang++"}) {
    Sandbox box;
    box.environment.push_back("CXX=" + compiler);
    const Words as_cxx17{"--", "-std=c++17", "-Wall", "-Wextra", "-Werror"};
    box.write("a.cpp", locked_set_with(R"(
      static_assert(__cplusplus == 201703L);
      static constexpr Promises promises{.scan = Promise::atomic};
      std::vector<Key> scan(Key from, Key to) {
        std::lock_guard<std::mutex> lock(mutex);
        return {keys.lower_bound(from), keys.lower_bound(to)};
      })"));
    const Ran ran = box.run(Words{"run", "a.cpp"} + briefly + as_cxx17 +
                            Words{"-Wno-c++20-designator", "-Wno-missing-field-initializers"});
    ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
    EXPECT_THAT(ran.json().at("not_offered"), AllOf(Contains("size"), Not(Contains("scan"))));

    box.write("a.cpp", locked_set_with(R"(
      static constexpr Promises promises{.take = Promise::weak, .scan = Promise::weak, .size = Promise::alone};
      int contains(Key);
      std::vector<Key> scan(Key);)"));
    const Ran wrong = box.run({"list", "a.cpp", "--", "-std=c++17"});
    EXPECT_THAT(
        wrong.err,
        AllOf(HasSubstr("bool contains(Key)"), HasSubstr("a set has no exchange, take"),
              HasSubstr("but not weak"), HasSubstr("std::vector<Key> scan(Key from, Key to)"),
              HasSubstr("std::size_t size()")));
    EXPECT_LE(lines_of(wrong.err).size(), 7) << wrong.err;
  }
}

TEST(Promises, MembersThatAreNotPromisedAreNeverCalledButArePointedOut) {
  const Sandbox box;
  box.write("a.cpp", locked_set_with(R"(
    bool remove(Key) { std::abort(); }
    bool find(Key) { std::abort(); }
    template <class Visit> auto scan(Visit visit) { return visit.no_such_member(); }
    int promises = 0;
   private:
    int size = 0;
    void clear(int) = delete;)"));
  const Ran ran = box.run(Words{"run", "a.cpp"} + briefly);
  ASSERT_EQ(ran.status, 0) << ran.out << ran.err;
  EXPECT_THAT(ran.json().at("not_offered"), ::testing::IsSupersetOf({"erase", "contains", "scan"}));
  EXPECT_THAT(ran.json().at("notes"),
              Contains(AllOf(HasSubstr("'remove' (name it 'erase')"),
                             HasSubstr("'find' (name it 'contains')"),
                             HasSubstr("'scan' (make a promise about it)"))));
}

TEST(Promises, AResultPastTheLimitIsRefused) {
  const Sandbox box;
  box.write("a.cpp", locked_set_with(R"(
    static constexpr Promises promises{.entries = Promise::weak};
    std::vector<Key> entries() { return std::vector<Key>(20000, 2); })"));
  const Ran ran = box.run(Words{"run", "a.cpp"} + briefly);
  EXPECT_EQ(ran.status, 2);
  EXPECT_THAT(ran.err,
              HasSubstr("a result of 'entries' is past the limit of 16,384 entries in one result"));
}

/// A bag in C, which takes no care with an insert of a key that it has, or with a clear beside
/// other calls.
const std::string c_bag = R"(#include <hindsight/plugin.h>
  #include <pthread.h>
  #include <stdlib.h>
  struct bag { pthread_mutex_t mutex; int count; int64_t keys[64]; };
  static void* create(const hindsight_config* config) { return calloc(1, sizeof(struct bag)); }
  static int apply(void* instance, uint64_t operation, hindsight_call* call) {
    struct bag* bag = instance;
    if (operation == HINDSIGHT_CLEAR) return bag->count = 0;
    pthread_mutex_lock(&bag->mutex);
    int at = 0;
    while (at < bag->count && bag->keys[at] != call->key) ++at;
    const int found = at < bag->count;
    if (operation == HINDSIGHT_INSERT) bag->keys[bag->count++] = call->key;
    if (operation == HINDSIGHT_ERASE && found) bag->keys[at] = bag->keys[--bag->count];
    if (operation == HINDSIGHT_SIZE) call->value = bag->count;
    for (int i = 0; operation == HINDSIGHT_ENTRIES && i < bag->count; ++i) hindsight_show(call, bag->keys[i], 0);
    pthread_mutex_unlock(&bag->mutex);
    return found;
  }
  static const hindsight_structure bag = {
      .name = "bag", .model = "set", .create = create, .destroy = free, .apply = apply, .max_keys = 16,
      .operations = HINDSIGHT_INSERT | HINDSIGHT_ERASE | HINDSIGHT_SIZE | HINDSIGHT_ENTRIES | HINDSIGHT_CLEAR,
      .without_result = HINDSIGHT_INSERT, .unique_inserts = UNIQUE,
      .promises = {.entries = HINDSIGHT_ATOMIC, .size = SIZE, .clear = HINDSIGHT_ALONE}};
  HINDSIGHT_REGISTER(bag);)";

TEST(Promises, InCTheyAreKeptByTheWorkloadsAndNeeded) {
  const Sandbox box;
  box.write("bag.c", c_bag);
  const Words run = Words{"run", "bag.c", "--races", "--shrink-time", "0"} + briefly;
  const Ran kept = box.run(run + Words{"--", "-DUNIQUE=1", "-DSIZE=HINDSIGHT_ATOMIC"});
  EXPECT_EQ(kept.status, 0) << kept.out << kept.err;
  EXPECT_EQ(box.run(run + Words{"--", "-DUNIQUE=0", "-DSIZE=HINDSIGHT_ATOMIC"}).status, 1);
  EXPECT_THAT(box.run(run + Words{"--", "-DUNIQUE=1", "-DSIZE=0"}).err,
              HasSubstr("its 'size' needs a promise"));
}

TEST(Promises, ATornScanShrinksReplaysAndIsSaidToKeepAWeakPromise) {
  const Sandbox box;
  const nlohmann::json found =
      box.run({"run", "mutant/lsm-torn-scan", "--scheduler", "pct", "--seed", "1", "--jobs", "1",
               "--rounds", "100000", "--shrink-time", "5m", "--json"})
          .json();
  EXPECT_THAT(found.at("message"), HasSubstr("would keep a weak one"));
  EXPECT_LE(found.at("failure").at("operations"), 6) << found;
  const std::string file = found["failure"]["file"];
  EXPECT_THAT(box.read(file),
              ::testing::StartsWith(R"({"hindsight":2,"model":"map","promises":{)"));
  const nlohmann::json again = box.run({"replay", file, "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
  EXPECT_EQ(box.run({"check", file, "--json"}).json()["message"], found["message"]);
  EXPECT_EQ(box.run({"report", file, "--html", "page.html"}).status, 1);
  EXPECT_EQ(box.run({"replay", file, "lsm/lock-free", "--rounds", "2000"}).status, 0);
}

class SeveralSources : public ::testing::TestWithParam<std::string> {
 protected:
  SeveralSources() { box_.environment.push_back("CXX=" + GetParam()); }

  /// The adapter's description is what `declaration`, a function of `word.c`, returns.
  Ran list(const std::string& declaration, const std::string& source) {
    box_.write("a.cpp", "#include <hindsight/plugin.h>\n" + declaration + R"(
      static hindsight_structure a = {"a", word(), "set", HINDSIGHT_INSERT, 0, [](const hindsight_config*) -> void* { return 0; }, 0,
                                      [](void*, uint64_t, hindsight_call*) { return 0; }};
      HINDSIGHT_REGISTER(a);)");
    box_.write("word.c", source);
    return box_.run({"list", "a.cpp", "--json", "--", "word.c", "-std=c++17"});
  }

  Sandbox box_;
};

const std::string language =
    "#ifdef __cplusplus\n#define LANGUAGE \"C++\"\n#else\n#define LANGUAGE \"C\"\n#endif\n";

TEST_P(SeveralSources, ACFileIsCAndIsCompiledOnlyWhenItChanges) {
  const std::string source =
      language + "const char* word(void) { void* new = LANGUAGE; return new; }";
  EXPECT_EQ(list(R"(extern "C" const char* word();)", source).json().at("description"), "C");
  const Ran again = list(R"(extern "C" const char* word(void);)", source);
  EXPECT_EQ(again.json().at("description"), "C");
  EXPECT_THAT(again.err, HasSubstr("Compiling a.cpp (1 other file cached)"));
  EXPECT_THAT(list("const char* word();", source).err,
              HasSubstr("word is defined in C, but called as C++"));
}

TEST_P(SeveralSources, ACFileIsCxxOnlyIfTheFlagsSaySo) {
  const std::string source = language + "const char* word(void) { return LANGUAGE; }";
  EXPECT_EQ(list("const char* word();", source).status, 2);
  EXPECT_EQ(
      box_.run({"list", "a.cpp", "--json", "--", "-x", "c++", "word.c"}).json().at("description"),
      "C++");
}

INSTANTIATE_TEST_SUITE_P(Compilers, SeveralSources, ::testing::Values("g++", "clang++"));

}  // namespace
}  // namespace hindsight::testing
