#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/jepsen_text.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::string as_json_lines(const std::string& text, const ReadOptions& options = {}) {
  try {
    return history_text(read_text(text, options).history);
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(Jepsen, EveryFormOfTheSameEventsGivesTheSameHistory) {
  const std::string maps = R"(
    {:process 0, :type :invoke, :f :write, :value 4, :time 9}
    {:process 1, :type :invoke, :f :cas, :value [4 5], :time 3}  ; the clock went back ]
    {:process 0, :type :info, :f :write, :value :timed-out, :error #{"a \" }" \] 1.5 ##Inf}}
    #jepsen.history.Op{:process 1 :type :ok :f :cas :value [4 5] #_ :key #_ 1}
    {:process 1, :type :invoke, :f :cas, :value [1 2]}
    {:process 1, :type :fail, :f :cas, :value [1 2]}
    {:process :nemesis, :type :info, :f :start, :value {"n1" #inst "2020"}}
    {:process 2, :type :invoke, :f :read, :value 7}
    {:process 2, :type :ok, :f :read, :value nil})";
  const std::string json = R"([
    {"process":0,"type":"invoke","f":"write","value":4},{"process":1,"type":"invoke","f":"cas","value":[4,5]},
    {"process":0,"type":"info","f":"write"},{"process":1,"type":"ok","f":"cas","value":[4,5]},
    {"process":1,"type":":invoke","f":":cas","value":[1,2]},{"process":1,"type":"fail","f":"cas"},
    {"process":"nemesis","type":"info","f":"start"},
    {"process":2,"type":"invoke","f":"read"},{"process":2,"type":"ok","f":"read","value":null}])";
  const std::vector<std::string> events{
      "0\t:invoke\t:write\t4", "1 :invoke :cas [4 5]", "0 :info :write lost (again",
      "1 :ok :cas [4 5]",      "1 :invoke :cas [1 2]", "1 :fail :cas [1 2]",
      "9 :info :start nil",    "2 :invoke :read nil",  "2 :ok :read nil"};
  const std::string old_prefix = "\r\nINFO  jepsen.util - ";
  const std::string new_prefix = "\n[main] INFO jepsen worker 3 - jepsen.print: ";
  const std::string expected = R"({"hindsight":1,"model":"register"}
{"thread":0,"op":"write","value":4,"call":1,"return":null}
{"thread":1,"op":"cas","expect":4,"value":5,"result":true,"call":2,"return":4}
{"thread":2,"op":"read","result":null,"call":8,"return":9}
)";
  for (const std::string& text :
       {maps, "; note\n[" + maps + "]", "(" + maps + ")\n", json, joined(events, "\r"),
        "5 :ok :read 1" + old_prefix + joined(events, old_prefix) + "\nAnalysis:\n" +
            joined(events, "\n"),
        new_prefix + joined(events, new_prefix) +
            "\nWARN jepsen.core - crashed on 2 :invoke :write 1",
        expected}) {
    EXPECT_EQ(as_json_lines(text), expected) << text;
  }
}

TEST(Jepsen, AKeyIsInItsFieldOrPairedWithTheValue) {
  const std::string expected = R"({"hindsight":1,"model":"map"}
{"thread":0,"op":"cas","key":":k","expect":1,"value":"\u00e9\n","result":true,"call":1,"return":2}
{"thread":0,"op":"get","key":":k","result":3,"call":3,"return":4}
)";
  const std::string paired = R"(0 :invoke :cas [:k [1N "\u00e9\n"]]
                                0 :ok :cas nil
                                0 :invoke :read [:k nil]
                                0 :ok :read [:k +3])";
  EXPECT_EQ(as_json_lines(paired), expected);
  EXPECT_EQ(as_json_lines(paired, {.model = &models::map}), expected);
  EXPECT_THAT(as_json_lines(paired, {.model = &models::cas_register}), HasSubstr("has a key"));
  EXPECT_EQ(as_json_lines(R"({:process 0 :type :invoke :f :cas :key :k :value [1 "\u00e9\n"]}
                             {:process 0 :type :ok :f :cas} {:process 0 :type :invoke :f :get :key :k}
                             {:process 0 :type :ok :f :get :value 3})"),
            expected);
}

TEST(Jepsen, MalformedInputGivesTheLineAndTheCause) {
  const std::string edn = "[{:process 0 :type :invoke :f :read}\r\n";
  const std::string log = "INFO jepsen.util - 0 :invoke :read nil\n";
  const std::string json = R"({"process":0,"type":"invoke","f":"read"})"
                           "\n";
  const std::pair<std::string, std::string> cases[] = {
      {edn, "its list is never closed"},
      {edn + "{:process 0\n:type :ok :f :re", "cut off"},
      {edn + "{:process 0 :type :ok :f :read}]", "has no :value"},
      {edn + "{:process 0 :type :okay :f :read}]", "unknown event type 'okay'"},
      {edn + "{:process 1 :type :ok :f :read :value 1}]", "has not invoked"},
      {edn + "{:process 0 :type :ok :f :write :value 1}]", "not that of the invocation on line 1"},
      {edn + "{:process 0 :type :ok :f :read :value 1.5}]", "not 1.5"},
      {edn + "{:process 0 :type :ok :f :read :value 1 :value 2}]", "appears twice"},
      {edn + "{:process 1 :type :invoke :f :cas :value 1}]", "[expected new]"},
      {edn + "{:process 1 :type :invoke :f :txn}]", "unknown operation 'txn'"},
      {edn + "{:type :invoke :f :read}]", "no :process"},
      {edn + "{:process 0 :type}]", "a key without a value"},
      {edn + "{:process 0)]", "an unexpected ')'"},
      {edn + "7]", "expected a map"},
      {edn + std::string(100, '['), "limit of 64 deep"},
      {edn + joined(std::vector<std::string>(100, "#_"), ""), "limit of 64 deep"},
      {edn + '"' + std::string(64U << 20U, 'x'), "limit of 64 MiB"},
      {log + "INFO jepsen.util - 0 :ok :read", "cut off"},
      {log + std::string(65U << 20U, 'x'), "limit of 64 MiB"},
      {"0 :invoke :read nil\n1 :ok :read 1", "has not invoked"},
      {"\nnothing to see", "but found 'nothing to see'"},
      {json + R"({"process":0,"type":"ok",})", "not valid JSON"},
      {json + R"({"process":0,"type":"ok","f":"read","value":18446744073709551615})", "64-bit"},
  };
  for (const auto& [text, cause] : cases) {
    EXPECT_THAT(as_json_lines(text),
                ::testing::AllOf(::testing::StartsWith("h.jsonl:2: "), HasSubstr(cause)));
  }
}

TEST(Jepsen, VerdictsOnTheFormsThatRealTestsWrite) {
  const std::string failed_write = "1 :invoke :write [1 3]\n1 :fail :write [1 3]\n";
  const std::pair<std::string, const char*> cases[] = {
      {in_turn({"write nil => 3", "read nil => 3"}), "linearizable"},
      {in_turn({"write 1 => 3", "read nil => 1"}), "violation"},
      {in_turn({"write [1 nil] => [1 3]", "cas [1 [3 nil]] => [1 [3 4]]", "read [1 nil] => [1 4]"}),
       "linearizable"},
      {in_turn({"write [1 3] => nil", "read [1 nil] => [1 3]"}), "linearizable"},
      {in_turn({"read [1 nil] => [1 0]"}), "violation"},
      {in_turn({"read [1 nil] => [1 0]"}) + failed_write, "violation"},
      {in_turn({"read [1 nil] => [1 false]"}) + failed_write, "violation"},
      {in_turn({"cas [1 [nil 3]]", "write [1 nil]", "read [1 nil]", "cas [1 [nil nil]]"}),
       "linearizable"},
      {in_turn({"write [1 3]", "cas [1 [nil 4]]"}), "violation"},
      {in_turn({"write [1 3]", "cas [1 [3 nil]]", "read [1 nil] => [1 3]"}), "violation"},
      {in_turn({"write false", "cas [false true]", "read nil => true"}), "linearizable"},
      {in_turn({"write true", "read nil => 1"}), "violation"},
      {in_turn({"write [1 false]", "read [1 nil] => [1 true]"}), "violation"},
      {in_turn({"write [1 false]", "read [2 nil] => [2 false]"}), "violation"},
      {in_turn({"add [1 nil]", "read [1 nil] => [1 true]"}), "linearizable"},
  };
  for (const auto& [text, outcome] : cases) EXPECT_EQ(outcome_of(text), outcome) << text;
  EXPECT_THAT(read_text(cases[1].first).notes,
              ElementsAre(HasSubstr("line 2: this write completes")));
  EXPECT_THAT(read_text(cases[4].first).notes, ElementsAre(HasSubstr("give --model set")));
  EXPECT_THAT(read_text(cases[5].first).notes, ::testing::IsEmpty());
}

TEST(Jepsen, TheWitnessOfALostElementShowsItsAdd) {
  const History history = read_text(in_turn({"add 1", "add 2", "read nil => #{1}"})).history;
  const Witness witness = find_witness(history, Checker().check(history));
  EXPECT_THAT(witness.origins, ElementsAre(1, 2));
  EXPECT_THAT(witness.sentence, HasSubstr("left out key 2, though insert(2) had returned"));
}

TEST(Jepsen, PairsAreValuesOnlyIfTheUserAndTheReadsSaySo) {
  const ReadOptions as_register{.model = &models::cas_register};
  const std::string stale = in_turn({"write [0 1]", "write [1 2]", "read nil => [0 1]"});
  EXPECT_THAT(outcome_of(stale), HasSubstr("h.jsonl:5: this is invoked without a key"));
  EXPECT_EQ(outcome_of(stale, as_register), "violation");
  EXPECT_EQ(outcome_of(stale, {.model = &models::map}), "linearizable");
  const std::string fresh =
      in_turn({"write [0 1]", "cas [[0 1] [:a \"b\" 2]]", "read nil => [:a \"b\" 2]"});
  EXPECT_THAT(outcome_of(fresh), HasSubstr("--model register"));
  EXPECT_EQ(outcome_of(fresh, as_register), "linearizable");
  EXPECT_THAT(outcome_of(in_turn({"write [0 1]", "read [0 nil] => [0 1]"}), as_register),
              HasSubstr("has a key"));
}

TEST(Jepsen, ANamedProcessCountsOnlyWithItsOperations) {
  const std::string log =
      ":operator :invoke :compact (all\n:operator :ok :compact\n"
      ":c1 :invoke :write 4\n:c1 :ok :write 4\n" +
      in_turn({"read nil => 4"});
  EXPECT_EQ(outcome_of(log), "linearizable");
  EXPECT_THAT(read_text(log).notes, ElementsAre(HasSubstr("not operations: :compact")));
  EXPECT_EQ(outcome_of(R"({"process":"disk","type":"ok","f":["fill",1]})"), "linearizable");
  EXPECT_THAT(outcome_of("3 :invoke :compact nil"), HasSubstr("unknown operation 'compact'"));
}

TEST(Jepsen, ATimeMayComeBeforeAnEventInALog) {
  for (const std::string prefix :
       {"INFO [jepsen worker 0] jepsen.util: [ 1000000 ] ", "INFO jepsen.print - [12ms] ",
        "INFO jepsen.util - 12:00:01.5 ", "2020-01-01T00:00:01Z\t", "17\t", "[ 5 ns ] "}) {
    EXPECT_EQ(outcome_of(joined({prefix + "0 :invoke :read nil", prefix + "0 :ok :read 9"}, "\n")),
              "violation")
        << prefix;
  }
}

TEST(Jepsen, AnErrorQuotesTheWordInTheFile) {
  EXPECT_THAT(outcome_of(in_turn({"delete 3"})),
              HasSubstr("'delete' is not an operation of the register"));
  EXPECT_THAT(outcome_of(in_turn({"write [1 3]"}), {.model = &models::set}),
              HasSubstr("'write' is not"));
  EXPECT_THAT(outcome_of(in_turn({"compare-and-set 3"})), HasSubstr("'compare-and-set' must be"));
}

TEST(Jepsen, AGivenFormatOverridesTheGuess) {
  EXPECT_THAT(as_json_lines("0 :invoke :write 1", {.format = parse_format("jsonl")}),
              HasSubstr("expected a JSON object"));
  EXPECT_THAT(as_json_lines("{noise}\n0 :invoke :write 1", {.format = parse_format("jepsen-log")}),
              HasSubstr(R"("op":"write")"));
}

}  // namespace
}  // namespace hindsight::testing
