#include "hindsight/check.hpp"

#include <gmock/gmock.h>

#include <array>
#include <thread>

#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/witness/witness.hpp"
#include "examples/counter_model.hpp"

namespace hindsight {
namespace {

using CounterCalls = std::vector<RecordedCall<CounterModel::Input, long>>;

/// One thread reads the two-cell counter while another makes three additions. The read's two loads
/// come after `first_load` and `second_load` of them, and bit i of `cells` picks each one's cell.
CounterCalls two_cell_history(std::array<int, 3> amounts, unsigned cells, unsigned first_load,
                              unsigned second_load) {
  CounterCalls calls{{{}, 0, 10 * first_load, 10 * second_load + 1}};
  for (unsigned i = 0; i < amounts.size(); ++i) {
    calls.push_back({{amounts.at(i)}, 0, 10 * i + 4, 10 * i + 6});
    if (i < ((cells >> i & 1U) == 0 ? first_load : second_load)) *calls[0].output += amounts.at(i);
  }
  return calls;
}

int violations_over_all_schedules(std::array<int, 3> amounts) {
  int violations = 0;
  for (unsigned cells = 0; cells < 8; ++cells) {
    for (unsigned second = 0; second <= amounts.size(); ++second) {
      for (unsigned first = 0; first <= second; ++first) {
        const auto judgement =
            check(CounterModel{}, two_cell_history(amounts, cells, first, second));
        violations += judgement.verdict == Verdict::linearizable ? 0 : 1;
      }
    }
  }
  return violations;
}

TEST(Library, TheTwoCellCounterIsLinearizableOnlyWithEqualIncrements) {
  EXPECT_EQ(violations_over_all_schedules({1, 1, 1}), 0);
  EXPECT_GT(violations_over_all_schedules({2, 1, 1}), 0);
  // The read sums 0 and 1, which the cells never held together.
  EXPECT_THAT(check(CounterModel{}, two_cell_history({1, 1, 1}, 0b010, 0, 2)).order,
              ::testing::ElementsAre(1, 0, 2, 3));
}

TEST(Library, AViolationNamesTheCallItsAlternativesAndAWitness) {
  CounterCalls calls = two_cell_history({2, 1, 1}, 0b010, 0, 2);
  calls.push_back({{}, 2, 7, 8});
  const Judgement<long> judgement = check(CounterModel{}, calls);
  EXPECT_EQ(judgement.verdict, Verdict::violation);
  EXPECT_EQ(judgement.impossible, 0U);
  EXPECT_THAT(judgement.alternatives, ::testing::ElementsAre(0, 2, 3));
  EXPECT_THAT(judgement.witness, ::testing::ElementsAre(0, 1, 2));
  EXPECT_EQ(judgement.message,
            "not linearizable: call 0, read() returned 1, but had to return 0, 2 or 3\n"
            "  from 0 to 21: call 0, read() -> 1\n"
            "  from 4 to 6: call 1, add(2) -> 0\n"
            "  from 14 to 16: call 2, add(1) -> 0");
}

/// Has none of the optional parts but `==`, and nothing that can be printed.
struct UsersRegister {
  using State = Atom;
  using Input = std::tuple<OpKind, Atom, Atom>;
  using Output = Atom;

  [[nodiscard]] State initial() const { return start; }
  static Output apply(State& stored, const Input& input) {
    const auto [kind, expect, value] = input;
    if (kind == OpKind::get) return stored;
    if (kind == OpKind::cas && stored != expect) return Atom::no;
    stored = value;
    return kind == OpKind::cas ? Atom::yes : Atom::missing;
  }

  Atom start;
};

TEST(Library, AgreesWithBruteForce) {
  int violations = 0;
  for (std::uint64_t seed = 0; seed < testing::trial_count(3000); ++seed) {
    const History history =
        testing::border_history(testing::small_shape(&models::cas_register, seed), seed);
    std::vector<RecordedCall<UsersRegister::Input, Atom>> calls;
    calls.reserve(history.operations.size());
    for (const Operation& op : history.operations) {
      calls.push_back({{op.kind, op.expect, op.value},
                       op.pending ? std::nullopt : std::optional(op.result),
                       op.call,
                       op.ret});
    }
    const auto judgement = check(
        UsersRegister{history.initial.empty() ? Atom::null : history.initial[0].value}, calls);
    const bool legal = testing::brute_force_linearizable(history);
    ASSERT_EQ(judgement.verdict, legal ? Verdict::linearizable : Verdict::violation) << seed;
    ASSERT_TRUE(legal ? testing::is_legal_order(history, judgement.order)
                      : !judgement.alternatives.empty())
        << seed;
    if (!legal) {
      const Witness built_in = find_witness(history, {.stuck = judgement.impossible.value()});
      std::vector<Atom> results;
      for (const Operation& op : built_in.alternatives) results.push_back(op.result);
      ASSERT_EQ(built_in.origins[built_in.impossible.value()], judgement.impossible) << seed;
      ASSERT_THAT(judgement.alternatives, ::testing::UnorderedElementsAreArray(results)) << seed;
    }
    violations += legal ? 0 : 1;
  }
  EXPECT_GT(violations, 300);
}

struct Journal {
  using State = std::vector<int>;
  using Input = int;
  using Output = bool;

  static State initial() { return {}; }
  static bool apply(State& entries, int entry) {
    entries.push_back(entry);
    return true;
  }
};

TEST(Library, PastItsBudgetTheVerdictIsUnknownAndBadTimesAreRefused) {
  std::vector<RecordedCall<int, bool>> calls(30, {0, true, 0, 1});
  for (int entry = 0; auto& call : calls) call.input = entry++;
  calls.back().output = false;
  EXPECT_EQ(check(Journal{}, calls, {.timeout = {}}).message, "unknown: reached the time limit");
  EXPECT_EQ(check(Journal{}, calls, {.max_memory = 1 << 20}).message,
            "unknown: reached the memory limit");
  EXPECT_EQ(check(Journal{}, {}, {.timeout = std::chrono::nanoseconds::max()}).verdict,
            Verdict::linearizable);
  EXPECT_THROW(check(Journal{}, {{1, true, 5, 4}}), std::invalid_argument);
}

TEST(Recorder, ACallThatThrowsOrIsStillRunningHasNotReturned) {
  Recorder<int, bool> recorder;
  EXPECT_THROW(recorder.record(1, []() -> bool { throw std::runtime_error("lost"); }),
               std::runtime_error);
  EXPECT_TRUE(recorder.record(2, [&] { return !recorder.history().at(1).output.has_value(); }));
  const auto calls = recorder.history();
  ASSERT_EQ(calls.size(), 2U);
  EXPECT_EQ(calls[0].output, std::nullopt);
  EXPECT_EQ(calls[1].output, true);
  EXPECT_LT(calls[1].called, calls[1].returned);
}

TEST(Recorder, KeepsEveryCallOfManyThreadsAndEachSnapshotIsSound) {
  Recorder<CounterModel::Input, long> recorder;
  std::atomic<long> total{0};
  {
    std::array<std::jthread, 3> threads;
    for (std::jthread& thread : threads) {
      thread = std::jthread([&] {
        for (int i = 0; i < 1000; ++i) {
          recorder.record({1}, [&] { return ++total, 0L; });
          recorder.record({}, [&] { return total.load(); });
        }
      });
    }
    EXPECT_EQ(check(CounterModel{}, recorder.history()).verdict, Verdict::linearizable);
  }
  EXPECT_EQ(check(CounterModel{}, recorder.history()).order.size(), 6000U);
}

}  // namespace
}  // namespace hindsight
