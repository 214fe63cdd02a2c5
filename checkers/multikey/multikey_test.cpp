#include <fmt/format.h>
#include <gmock/gmock.h>

#include "checkers/check/legal_order.hpp"
#include "checkers/check/parallel.hpp"
#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

/// Disturbed only in ways that leave each key legal alone, so that the instant search must decide.
History torn_history(std::uint64_t seed) {
  History history = small_multikey_history(seed);
  for (std::uint64_t tries = 0; tries < 20; ++tries) {
    History disturbed = history;
    disturb(disturbed, 20 * seed + tries);
    const CheckResult result = Checker().check(disturbed);
    if (result.scope != Scope::keys) continue;
    history = std::move(disturbed);
    if (result.verdict == Verdict::violation) break;
  }
  return history;
}

TEST(Multikey, AgreesWithBruteForceNearTheBorderBetweenVerdicts) {
  Checker checker;
  std::map<Scope, std::uint64_t> violations;
  const std::uint64_t trials = trial_count(30'000);
  for (std::uint64_t seed = 0; seed < trials; ++seed) {
    History history = small_multikey_history(seed);
    ASSERT_EQ(checker.check(history).verdict, Verdict::linearizable) << history_text(history);
    if (seed % 4 == 0) history = torn_history(seed);
    if (seed % 4 != 0) disturb(history, ~seed);
    const bool legal = brute_force_linearizable(history);
    const CheckResult result = checker.check(history);
    ASSERT_EQ(result.verdict, legal ? Verdict::linearizable : Verdict::violation)
        << history_text(history);
    violations[result.scope] += legal ? 0 : 1;
    if (has_weak_operation(history)) continue;
    const auto order = find_legal_order(history);
    ASSERT_EQ(order && is_legal_order(history, *order), legal) << history_text(history);
  }
  EXPECT_GT(violations[Scope::key], trials / 20);
  EXPECT_GT(violations[Scope::keys], trials / 30);
  EXPECT_GT(violations[Scope::result], trials / 200);
}

TEST(Multikey, EachWitnessIsAViolationAlsoOnceItIsSaved) {
  for (std::uint64_t seed = 0; seed < trial_count(4000); ++seed) {
    History history = seed % 2 == 0 ? torn_history(seed) : small_multikey_history(seed);
    if (seed % 2 != 0) disturb(history, ~seed);
    const CheckResult result = Checker().check(history);
    if (result.verdict != Verdict::violation) continue;
    const Witness witness = find_witness(history, result);
    ASSERT_FALSE(brute_force_linearizable(witness.history)) << history_text(history);
    ASSERT_EQ(outcome_of(history_text(history)), "violation") << history_text(history);
    ASSERT_EQ(witness.origins.size(), witness.history.operations.size());
    ASSERT_THAT(witness.sentence, ::testing::Not(HasSubstr("up to the return")))
        << history_text(history);
  }
}

TEST(Multikey, LongLegalHistoriesPassWithEitherPromise) {
  using enum OpKind;
  for (const int keys : {4, 40, 400}) {
    History history = random_history(
        {.model = &models::map,
         .operations = 5000,
         .threads = 6,
         .keys = keys,
         .longest = 20,
         .blind_percent = 50,
         .kinds = {put, put, insert, erase, erase, get, exchange, scan, lower_bound, size},
         .stall_percent = 2,
         .scan_width = 16},
        1);
    EXPECT_EQ(Checker(spread_over_cores(2)).check(history, {.steps = 50'000'000}).verdict,
              Verdict::linearizable)
        << keys;
    for (const OpKind kind : {scan, lower_bound, size}) history.promises.weak.add(kind);
    EXPECT_EQ(Checker().check(history).verdict, Verdict::linearizable) << keys;
  }
}

std::string explained(const std::string& text) {
  const History history = read_text(text).history;
  const CheckResult result = Checker().check(history);
  return result.verdict == Verdict::violation ? find_witness(history, result).sentence : "";
}

const std::string weak_scans = R"({"promises":{"scan":"weak"}})";

TEST(Multikey, TwoScansThatEachHaveAnInstantMayDisagreeOnTheOrderOfTwoInserts) {
  const std::string history = R"(
    {"thread":0,"op":"insert","key":3,"result":true,"call":1,"return":9}
    {"thread":1,"op":"insert","key":5,"result":true,"call":1,"return":9}
    {"thread":2,"op":"scan","from":2,"to":9,"result":[3],"call":2,"return":7}
    {"thread":3,"op":"scan","from":1,"to":8,"result":[5],"call":2,"return":8})";
  EXPECT_EQ(
      explained(history),
      "scan(1, 8) returned [5], but no one order of the operations on keys 3 and 5 has an instant "
      "for it and for "
      "scan(2, 9). These results break the promise that scan is atomic, and would keep a weak one");
  EXPECT_EQ(explained(weak_scans + history), "");
}

TEST(Multikey, ASentenceSaysWhatTheOperationClaimedOfTheKey) {
  const std::string start = weak_scans + R"(
    {"thread":0,"op":"put","key":3,"value":100,"call":1,"return":2}
    {"thread":0,"op":"put","key":5,"value":101,"call":3,"return":4}
    {"thread":0,"op":"put","key":5,"value":102,"call":5,"return":6}
    {"thread":0,"call":7,"return":8,)";
  const std::pair<std::string, std::string> cases[] = {
      {R"("op":"scan","from":2,"to":9,"result":[[5,102]]})",
       "scan(2, 9) left out key 3, though put(3, 100) had returned, and no other write could come "
       "between"},
      {R"("op":"entries","result":[[5,101],[3,100]]})",
       "entries() showed key 5 with 101, though put(5, 102) had already replaced the copy from "
       "put(5, 101)"},
      {R"("op":"scan","from":2,"to":9,"result":[[5,102],[3,100]]})",
       "scan(2, 9) showed key 3 after key 5, but its keys must ascend"},
      {R"("op":"scan","from":2,"to":5,"result":[[3,100],[5,102]]})",
       "scan(2, 5) showed key 5, which is outside its range"},
      {R"("op":"entries","result":[[3,100],[5,102],[3,100]]})", "entries() showed key 3 twice"},
      {R"("op":"lower_bound","key":4,"result":3})",
       "lower_bound(4) returned 3, which is below its argument"},
      {R"("op":"take_min","result":5})",
       "take_min() returned 5, and so passed over key 3, though put(3, 100) had returned, and no "
       "other write could come between"},
      {R"("op":"size","result":3})", "size() returned 3, but 2 keys were present"},
      {R"("op":"get_or_insert","key":3,"value":103,"result":103})",
       "get_or_insert(3, 103) returned 103, but had to return 100: put(3, 100) had returned, and "
       "no other write could come between"},
  };
  for (const auto& [last, sentence] : cases) EXPECT_EQ(explained(start + last), sentence);
}

TEST(Multikey, KeysAreInOrderOfValueOrOfTheirBytes) {
  EXPECT_EQ(
      outcome_of(
          R"({"model":"set","initial":["b","ab",10,9,18446744073709551615,-9223372036854775808]}
    {"thread":0,"op":"scan","from":-9223372036854775808,"to":"b","call":1,"return":2,
     "result":[-9223372036854775808,9,10,18446744073709551615,"ab"]})"),
      "linearizable");
}

TEST(Multikey, MoreOpenCallsThanTheSearchFollowsGiveUnknown) {
  std::string text = R"({"thread":0,"op":"size","result":1,"call":1,"return":3})";
  for (int i = 1; i <= most_open_calls + 1; ++i)
    text += R"({"op":"contains","key":1,"result":false,"call":1,"return":3,"thread":)" +
            std::to_string(i) + "}";
  const CheckResult result = Checker().check(read_text(text).history);
  EXPECT_EQ(result.verdict, Verdict::unknown);
  EXPECT_EQ(result.limit, Limit::open_calls);
}

TEST(Multikey, BadInputIsRefusedWithItsCause) {
  const std::string call = R"({"thread":0,"call":1,"return":4,)";
  const std::pair<std::string, std::string> cases[] = {
      {call + R"("op":"scan","from":2,"result":[]})",
       "'to' must be a 64-bit integer or a string, not missing"},
      {call + R"("op":"entries","result":3})", "'result' must be a list, not 3"},
      {call + R"("op":"entries","result":[[1,2,3]]})", "must be a key, or [key, value]"},
      {call + R"("op":"entries","result":[[1,2],3]})",
       "must list [key, value] pairs in the map model"},
      {call + R"("op":"size","result":"many"})", "must have an integer as its 'result'"},
      {call + R"("op":"get_or_insert","key":1,"value":2,"result":null})",
       "in 'result' in the map model, not null"},
      {R"({"model":"set"})" + call + R"("op":"take","key":1,"result":null})",
       "is not an operation of the set model"},
      {R"({"promises":{"scan":"loose"}})",
       R"(must be "atomic", "weak", "best_effort" or "alone", not "loose")"},
      {R"({"model":"map","promises":{"take":"weak"}})",
       R"(must be "atomic" or "alone", not "weak")"},
      {R"({"promises":{"clear":"alone"}})" + call +
           R"("op":"clear"} {"thread":1,"op":"erase","key":1,"call":2,"return":3})",
       "the header says that 'clear' is called alone"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(outcome_of(text), HasSubstr(cause));
}

TEST(Multikey, AFileThatUsesNothingNewKeepsItsVersionAndItsOwnFields) {
  const HistoryFile file =
      read_text(R"({"thread":0,"op":"erase","key":1,"from":{"host":1},"call":1,"return":2})");
  EXPECT_THAT(file.warnings,
              ::testing::ElementsAre(HasSubstr("ignoring the unknown field 'from'")));
  EXPECT_THAT(history_text(file.history), ::testing::StartsWith(R"({"hindsight":1,)"));
  const std::string scans = R"({"hindsight":2,"model":"map","promises":{"scan":"weak"}}
{"thread":0,"op":"scan","from":2,"to":9,"result":[[3,100],[5,101]],"call":1,"return":8}
)";
  EXPECT_EQ(history_text(read_text(scans).history), scans);
}

/// Each is a process, a type, an operation and its value.
std::string set_events(const std::vector<std::string>& events) {
  std::string log;
  for (const std::string& event : events) log += event + "\n";
  return log;
}

TEST(JepsenSets, AReadReturnsTheWholeSet) {
  const auto outcome = [](const std::string& read) {
    return outcome_of(set_events(
        {"2 :invoke :read nil", "2 :ok :read nil", "0 :invoke :add 11", "0 :ok :add 11",
         "1 :invoke :add 12", "1 :info :add 12", "0 :invoke :add 13", "0 :fail :add 13",
         "0 :invoke :add 14", "0 :ok :add 14", "0 :invoke :remove 14", "0 :ok :remove 14",
         "3 :invoke :read nil", "2 :invoke :read nil", "2 :ok :read " + read}));
  };
  for (const char* legal : {"#{11}", "#{12 11}", "[11 12]", "(11)"})
    EXPECT_EQ(outcome(legal), "linearizable") << legal;
  for (const char* wrong : {"#{}", "[12]", "[11 13]", "[11 11]", "#{11 14}"})
    EXPECT_EQ(outcome(wrong), "violation") << wrong;
  EXPECT_THAT(outcome("[11 [12]] "), HasSubstr("does not fit"));
  EXPECT_THAT(outcome("#{1.5}"), HasSubstr("an element of a set must be"));
}

TEST(JepsenSets, SetsWithKeysAreIndependent) {
  const std::vector<std::string> adds{"0 :invoke :add [3 21]", "1 :invoke :add [3 22]",
                                      "2 :invoke :add [30 21]", "2 :ok :add [30 21]"};
  const auto with_reads = [&](const std::string& first, const std::string& second) {
    return set_events(adds) +
           set_events({"2 :invoke :read [3 nil]", "3 :invoke :read [3 nil]",
                       "2 :ok :read [3 " + first + "]", "3 :ok :read [3 " + second + "]",
                       "2 :invoke :read [30 nil]", "2 :ok :read [30 #{21}]"});
  };
  EXPECT_EQ(outcome_of(with_reads("nil", "[22 21]")), "linearizable");
  EXPECT_EQ(outcome_of(with_reads("[21]", "#{22}")), "violation");
  EXPECT_EQ(explained(with_reads("[]", "[23]")),
            "entries(3) showed key [3 23], though nothing had written to key [3 23]");
}

TEST(JepsenSets, ManyAddsThatNeverReturnedDoNotMultiply) {
  std::string log;
  std::string seen;
  for (int element = 0; element < 600; ++element) {
    log += fmt::format("{0} :invoke :add {1}\n{0} :info :add {1}\n", element + 2, element);
    if (element % 2 == 0) seen += " " + std::to_string(element);
    if (element % 20 != 0) continue;
    log += fmt::format(
        "0 :invoke :read nil\n1 :invoke :read nil\n1 :ok :read [{0}]\n0 :ok :read [{0}]\n", seen);
  }
  EXPECT_EQ(Checker().check(read_text(log).history, {.steps = 2'000'000}).verdict,
            Verdict::linearizable);
}

}  // namespace
}  // namespace hindsight::testing
