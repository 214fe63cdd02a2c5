// Batches, snapshots, best-effort promises and limits, from an adapter to a report.
#include <gmock/gmock.h>

#include <hindsight/adapter.hpp>
#include <limits>

#include "harness/testing/sandbox.hpp"
#include "workloads/random.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class Contracts : public ::testing::Test {
 protected:
  [[nodiscard]] Ran run(const std::string& name, const std::string& flaw, const Words& more) const {
    return box_.run(Words{"run", test_plugin("contracts"), name, "--set", "flaw=" + flaw, "--seed",
                          "1", "--jobs", "1", "--json"} +
                    more);
  }

  void expect_pass(const std::string& name, const std::string& flaw = "") const {
    const Ran ran = run(name, flaw, {"--rounds", "3000"});
    EXPECT_EQ(ran.status, 0) << name << ' ' << flaw << ran.out << ran.err;
  }

  /// It must shrink to `most_calls`, and its file must replay, check and draw.
  void expect_violation(const std::string& name, const std::string& flaw, int most_calls,
                        const std::string& phrase) const {
    SCOPED_TRACE(name + " " + flaw);
    const nlohmann::json found =
        run(name, flaw, {"--rounds", "50000", "--shrink-time", "5m"}).json();
    ASSERT_EQ(found.at("verdict"), "fail") << found;
    EXPECT_EQ(found["failure"]["kind"], "violation");
    EXPECT_LE(found["failure"]["operations"], most_calls);
    EXPECT_THAT(found["message"], HasSubstr(phrase));
    const std::string file = found["failure"]["file"];
    const nlohmann::json again = box_.run({"replay", file, "--json"}).json();
    EXPECT_EQ(again["message"], found["message"]);
    EXPECT_EQ(again["rounds"], 1);
    if (name != "pairs") {
      EXPECT_EQ(box_.run({"check", file, "--json"}).json()["message"], found["message"]);
    }
    EXPECT_EQ(box_.run({"report", file, "--html", "page.html"}).status, 1);
  }

  Sandbox box_;
};

TEST_F(Contracts, CorrectStructuresPass) {
  for (const char* name :
       {"store", "cache", "cursor", "intrusive", "any-key", "registered", "queue", "pairs"})
    expect_pass(name);
}

TEST_F(Contracts, AWeakerPromiseAllowsWhatItSays) {
  for (const char* flaw : {"piecemeal-writes", "piecemeal-reads"}) expect_pass("weak-store", flaw);
  for (const char* flaw : {"piecemeal-pushes", "piecemeal-pops"}) expect_pass("weak-queue", flaw);
  expect_pass("bag", "last-in-first-out");
  expect_pass("shy-queue", "shy");
}

TEST_F(Contracts, AReportNamesTheWeakestPromiseThatWouldAllowIt) {
  expect_violation("store", "piecemeal-writes", 3, "would keep a weak one");
  expect_violation("store", "piecemeal-reads", 3, "would keep a weak one");
  expect_violation("queue", "piecemeal-pushes", 3,
                   "push_many is atomic, and would keep a weak one");
  expect_violation("queue", "piecemeal-pops", 4, "would keep a weak one");
  expect_violation("weak-queue", "shy", 2, "'empty' is atomic, and would keep a best_effort one");
  expect_violation("strict-cache", "", 3, "would keep a best_effort one");
  expect_violation("weak-cursor", "", 5, "would keep a best_effort one");
  expect_violation("weak-queue", "last-in-first-out", 3, "would keep a best_effort one");
}

TEST_F(Contracts, FaultsShowUnderTheWeakestPromises) {
  expect_violation("weak-store", "snapshot-of-erased", 4, "snapshot");
  expect_violation("weak-store", "reopen-with-erased", 3, "get");
  expect_violation("cache", "key-before-value", 2, "get(");
  expect_violation("cursor", "looks-twice", 3, "entries()");
  EXPECT_EQ(run("intrusive", "erases-above", {"--rounds", "3000", "--shrink-time", "0"}).status, 1);
  expect_violation("bag", "drops-third", 1, "that value is lost");
  expect_violation("shy-queue", "drops-third", 1, "that value is lost");
  expect_violation("pairs", "piecemeal-writes", 2, "[");
}

TEST_F(Contracts, AWrongResultInTheSetUpIsNotShownWithTheReleaseOfItsSnapshot) {
  box_.write(
      "s.json",
      R"({"setup":[["put",2,100],["erase",2],["snapshot",1],["snapshot_get",1,2]],"threads":[[]]})");
  const Ran ran =
      box_.run({"run", test_plugin("contracts"), "store", "--set", "flaw=snapshot-of-erased",
                "--scenario", "s.json", "--shrink-time", "0"});
  EXPECT_THAT(ran.out,
              AllOf(HasSubstr("s1.get(2) -> 100 <<"), ::testing::Not(HasSubstr("~Contents"))));
}

TEST_F(Contracts, LongListsAreShownByWhereTheyDiffer) {
  box_.write("s.json",
             R"({"setup":[["put_both",1000001,1000002,100],["put_both",1000003,1000004,101]],
                           "threads":[[["put_both",1000005,1000006,777]],[["list"]]]})");
  const nlohmann::json found =
      run("pairs", "piecemeal-writes",
          {"--scenario", "s.json", "--rounds", "500", "--shrink-time", "0"})
          .json();
  EXPECT_THAT(found["message"], AllOf(HasSubstr("777]], but had to"), HasSubstr("[1000006,777]]")));
}

TEST_F(Contracts, ACacheThatNeverHitsWasNotTested) {
  const nlohmann::json result = run("cache", "never-hits", {"--rounds", "500"}).json();
  EXPECT_EQ(result["verdict"], "unknown");
  EXPECT_THAT(result["message"], HasSubstr("'get' found nothing in"));
}

TEST_F(Contracts, AReportNamesTheLimitThatWouldRuleItOut) {
  EXPECT_THAT(run("unstated-intrusive", "", {"--rounds", "3000"}).json()["notes"].dump(),
              HasSubstr("should state present_erases"));
  EXPECT_THAT(run("any-key", "no-highest", {"--rounds", "3000"}).json()["notes"].dump(),
              AllOf(HasSubstr("key 9223372036854775807"), HasSubstr("a lower highest_key")));
}

TEST_F(Contracts, EveryKindOfAwkwardKeyIsDrawn) {
  for (const char* flaw : {"low-half", "no-sign", "float", "c-string", "one-byte-length",
                           "no-lowest", "no-highest", "no-zero", "no-minus-one"})
    EXPECT_EQ(run("any-key", flaw, {"--rounds", "5000", "--shrink-time", "0"}).status, 1) << flaw;
}

TEST_F(Contracts, AScenarioTakesEveryNewCallAndAnyKeyInTheRange) {
  const Words pinned{"--scenario", "s.json", "--rounds", "300", "--shrink-time", "0"};
  box_.write("s.json", R"({"setup":[["write_batch",[[3,100],[5,null]]],["reopen"],["snapshot",1]],
    "threads":[[["snapshot_get",1,3],["snapshot_scan",1,2,9],["release_snapshot",1],["multi_get",[3,5]]],
               [["write_batch",[[3,null],[5,101]]]]]})");
  EXPECT_EQ(run("store", "", pinned).status, 0);
  EXPECT_EQ(run("store", "piecemeal-writes", pinned).status, 1);

  box_.write("s.json", R"({"threads":[[["insert",-9223372036854775808]],[["insert",0]]]})");
  EXPECT_EQ(run("any-key", "", pinned).status, 0);
  EXPECT_EQ(run("any-key", "no-lowest", pinned).status, 1);
  EXPECT_THAT(run("registered", "", pinned).err, HasSubstr("between 2 and 2^30"));

  box_.write("s.json", R"({"threads":[[["snapshot",1]],[["snapshot_get",1,3]]]})");
  EXPECT_THAT(run("store", "", pinned).err, HasSubstr("which that thread does not hold"));
}

TEST_F(Contracts, RealThreadsAndSoaksKeepThemToo) {
  for (const char* name : {"store", "intrusive", "registered", "queue"}) {
    for (const Words& how : {Words{"--scheduler", "jitter"}, Words{"--workload", "soak"}}) {
      const nlohmann::json result = run(name, "", how + Words{"--rounds", "40"}).json();
      EXPECT_THAT(result["verdict"], ::testing::AnyOf("pass", "unknown")) << result;
      EXPECT_GE(result["rounds"], 40) << result;
    }
  }
}

/// Two keys, 0 and 1. With TORN, a batch drops its lock between them.
constexpr std::string_view c_store = R"(#include <hindsight/plugin.h>
  #include <pthread.h>
  #include <stdlib.h>
  struct cells { int64_t at[2]; };
  struct store { pthread_mutex_t mutex; struct cells now; int threads; };
  static void* create(const hindsight_config* config) { return calloc(1, sizeof(struct store)); }
  static void join(void* store, int thread) { __atomic_add_fetch(&((struct store*)store)->threads, 1, __ATOMIC_SEQ_CST); }
  static int apply(void* instance, uint64_t operation, hindsight_call* call) {
    struct store* store = instance;
    if (__atomic_load_n(&store->threads, __ATOMIC_SEQ_CST) == 0) abort();
    pthread_mutex_lock(&store->mutex);
    const struct cells* view = operation == HINDSIGHT_SNAPSHOT_GET ? call->snapshot : &store->now;
    if (operation == HINDSIGHT_PUT) store->now.at[call->key] = call->value;
    if (operation & (HINDSIGHT_GET | HINDSIGHT_SNAPSHOT_GET)) call->value = view->at[call->key];
    if (operation == HINDSIGHT_SNAPSHOT) *(struct cells*)(call->snapshot = malloc(sizeof *view)) = *view;
    if (operation == HINDSIGHT_RELEASE_SNAPSHOT) free(call->snapshot);
    for (size_t i = 0; operation == HINDSIGHT_MULTI_GET && i < call->count; ++i)
      view->at[call->keys[i]] ? hindsight_found(call, view->at[call->keys[i]]) : hindsight_missed(call);
    for (size_t i = 0; operation == HINDSIGHT_WRITE_BATCH && i < call->count; ++i) {
      store->now.at[call->writes[i].key] = call->writes[i].erases ? 0 : call->writes[i].value;
      if (TORN) pthread_mutex_unlock(&store->mutex), pthread_mutex_lock(&store->mutex);
    }
    pthread_mutex_unlock(&store->mutex);
    return call->value != 0;
  }
  static const hindsight_structure store = {
      .name = "store", .model = "map", .create = create, .destroy = free, .apply = apply,
      .start_instance_thread = join, .lowest_key = 0, .highest_key = 1, .without_result = HINDSIGHT_PUT,
      .operations = HINDSIGHT_PUT | HINDSIGHT_GET | HINDSIGHT_WRITE_BATCH | HINDSIGHT_MULTI_GET |
                    HINDSIGHT_SNAPSHOT | HINDSIGHT_SNAPSHOT_GET | HINDSIGHT_RELEASE_SNAPSHOT,
      .promises = {.write_batch = HINDSIGHT_ATOMIC, .multi_get = HINDSIGHT_ATOMIC, .snapshot = HINDSIGHT_ATOMIC}};
  HINDSIGHT_REGISTER(store);)";

TEST_F(Contracts, CanBeStatedInC) {
  box_.write("store.c", std::string(c_store));
  const Words words{"run", "store.c", "--seed", "1", "--jobs", "1", "--rounds", "3000", "--"};
  const Ran whole = box_.run(words + Words{"-DTORN=0"});
  EXPECT_EQ(whole.status, 0) << whole.out << whole.err;
  EXPECT_THAT(box_.run(words + Words{"-DTORN=1"}).out, HasSubstr("write_batch("));
}

TEST(KeyBytes, KeepOrderAndIdentityAndAreAwkward) {
  Random random(1);
  std::set<Key> keys{std::numeric_limits<Key>::min(), std::numeric_limits<Key>::max()};
  for (Key key = -600; key < 600; ++key) keys.insert({key, static_cast<Key>(random.next())});
  std::set<std::size_t> lengths;
  int prefixes = 0;
  std::string last;
  for (const Key key : keys) {
    const std::string bytes = to_bytes(key);
    ASSERT_EQ(from_bytes(bytes), key);
    ASSERT_LT(last, bytes) << key;
    prefixes += bytes.starts_with(last) ? 1 : 0;
    lengths.insert(bytes.size());
    last = bytes;
  }
  EXPECT_GT(prefixes, 500);
  EXPECT_THAT(lengths, ::testing::IsSupersetOf({7, 8, 9, 15, 16, 17, 255, 256, 257}));
  EXPECT_THROW(from_bytes("no key's"), std::invalid_argument);
}

}  // namespace
}  // namespace hindsight::testing
