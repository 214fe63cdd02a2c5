// Queues and users' own objects, from an adapter's source to a report.
#include <gmock/gmock.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

Ran run_object(const Sandbox& box, const std::string& name, const Words& more = {}) {
  return box.run(Words{"run", test_plugin("objects"), name, "--scheduler", "random", "--seed", "1",
                       "--jobs", "1", "--rounds", "20000", "--json"} +
                 more);
}

TEST(Objects, AFaultyModelIsAnErrorAndNoFinding) {
  const Sandbox box;
  for (const auto& [fault, message] :
       {std::pair("crashes", "its model crashed"),
        std::pair("throws", "its model threw an exception: no"),
        std::pair("spins", "its model did not return"),
        std::pair("wavers", "its model is not deterministic"),
        std::pair("hides", "compare equal but behave differently")}) {
    const Ran ran = run_object(box, std::string("model-") + fault, {"--hang-timeout", "1s"});
    EXPECT_EQ(ran.status, 2) << fault << ran.out;
    EXPECT_THAT(ran.err, HasSubstr(message));
  }
  EXPECT_FALSE(box.exists("hindsight-out"));
}

TEST(Objects, AViolationShrinksReplaysAndIsDrawnWithoutItsPlugin) {
  const Sandbox box;
  const nlohmann::json found = run_object(box, "racy-accounts", {"--shrink-time", "5m"}).json();
  ASSERT_EQ(found.at("verdict"), "fail") << found;
  EXPECT_LE(found["failure"]["operations"], 3);
  const std::string file = found["failure"]["file"];
  const nlohmann::json again = box.run({"replay", file, "--json"}).json();
  EXPECT_EQ(again["message"], found["message"]);
  EXPECT_EQ(again["rounds"], 1);
  EXPECT_EQ(box.run({"replay", file, test_plugin("objects"), "accounts", "--rounds", "500"}).status,
            0);

  const Sandbox elsewhere;
  const Ran drawn = elsewhere.run({"report", box.path(file)});
  EXPECT_EQ(drawn.status, 1);
  EXPECT_THAT(drawn.out, AllOf(HasSubstr("<<"), HasSubstr("but had to return")));
  EXPECT_EQ(elsewhere.run({"report", box.path(file), "--html", "page.html"}).status, 1);
  EXPECT_EQ(elsewhere.run({"check", box.path(file)}).status, 3);
}

TEST(Objects, CorrectOnesPassUnderEveryWorkload) {
  const Sandbox box;
  for (const char* workload : {"swarm", "read-heavy", "churn", "grow-drain", "ascending", "soak"}) {
    for (const char* name : {"only-waits", "c-ring", "accounts"}) {
      const Ran ran = box.run({"run", test_plugin("objects"), name, "--workload", workload,
                               "--scheduler", "pct", "--seed", "1", "--rounds", "300"});
      const bool is_refused = workload == std::string("soak") && name != std::string("c-ring");
      EXPECT_EQ(ran.status, is_refused ? 2 : 0) << workload << name << ran.out << ran.err;
    }
  }
}

TEST(Objects, AWaitForAPushThatFailedIsNoDeadlock) {
  const Ran ran = run_object(Sandbox(), "unstated-capacity");
  EXPECT_EQ(ran.status, 0) << ran.out;
  EXPECT_THAT(ran.out, HasSubstr("State its capacity"));
}

TEST(Objects, ShrinkingALostWakeUpLeavesAScenarioThatACorrectQueueFinishes) {
  const Sandbox box;
  const nlohmann::json found =
      box.run({"run", "mutant/queue-lost-wake-up", "--scheduler", "pct", "--seed", "1", "--jobs",
               "1", "--rounds", "100000", "--json"})
          .json();
  ASSERT_EQ(found.at("failure").at("kind"), "deadlock");
  const Ran ran = box.run({"replay", found["failure"]["file"], "queue/blocking", "--scheduler",
                           "exhaustive", "--rounds", "20000"});
  EXPECT_EQ(ran.status, 0) << ran.out << ran.err;
}

TEST(Objects, ADeepRoundWrapsALargeRing) {
  const nlohmann::json found = run_object(Sandbox(), "racy-wrap", {"--shrink-time", "0"}).json();
  ASSERT_EQ(found.at("verdict"), "fail") << found;
  EXPECT_GT(found["failure"]["operations"], 256);
}

TEST(Objects, ARingThatDoesNotPromiseWeakAnswersIsToldWhichWouldDo) {
  const Sandbox box;
  box.write("ring.cpp", R"(#include "queues/ring.hpp"
    struct Strict : hindsight::structures::Ring<> {
      using Ring::Ring;
      static constexpr hindsight::Promises promises{.full = hindsight::Promise::weak};
    };
    HINDSIGHT_QUEUE(Strict, "strict");)");
  const Ran ran = box.run({"run", "ring.cpp", "--scheduler", "pct", "--seed", "1", "--rounds",
                           "100000", "--json", "--", "-I" + source_file("structures")});
  EXPECT_THAT(ran.json().at("message"), HasSubstr("'empty' is atomic, and would keep a weak one"));
}

TEST(Objects, MistakesGetShortErrorsAsCxx17WithEitherCompiler) {
  for (const std::string compiler : {"g++", "clang++"}) {
    Sandbox box;
    box.environment.push_back("CXX=" + compiler);
    box.write("a.cpp", R"(#include <hindsight/adapter.hpp>
      struct Queue { void push(long); bool pop(long&); };
      HINDSIGHT_QUEUE(Queue, "queue");)");
    box.write("b.cpp", R"(#include <hindsight/adapter.hpp>
      struct Object { long add(long); };
      struct Model { bool add(long); };
      HINDSIGHT_OBJECT(Object, Model, "object", HINDSIGHT_OPERATION(add, amount));)");
    const Ran queue = box.run({"list", "a.cpp", "--", "-std=c++17"});
    EXPECT_THAT(queue.err, HasSubstr("std::optional<Value> pop()"));
    EXPECT_LE(lines_of(queue.err).size(), 3U) << queue.err;
    const Ran object = box.run({"list", "b.cpp", "--", "-std=c++17"});
    EXPECT_THAT(object.err,
                AllOf(HasSubstr("same kind of result"), HasSubstr("copyable and ordered")));
    EXPECT_LE(lines_of(object.err).size(), 4U) << object.err;
  }
}

}  // namespace
}  // namespace hindsight::testing
