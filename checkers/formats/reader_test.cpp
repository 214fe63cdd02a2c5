#include "checkers/formats/reader.hpp"

#include <gmock/gmock.h>

#include "checkers/base/text.hpp"
#include "checkers/check/checker.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/random_history.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::read_text;
using ::testing::StartsWith;

constexpr const char* insert =
    R"({"thread":0,"op":"insert","key":3,"result":true,"call":1,"return":2})";
constexpr const char* lookup =
    R"({"thread":1,"op":"contains","key":3,"result":false,"call":3,"return":4})";

std::string lines(const std::vector<std::string>& parts, std::string_view end = "\n") {
  return joined(parts, end) + std::string(end);
}

std::string rewritten(const std::string& text) {
  return history_text(read_text(text).history);
}

std::string error_of(const std::string& text) {
  try {
    read_text(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

Verdict verdict_of(const std::string& text) {
  return Checker().check(read_text(text).history).verdict;
}

TEST(Reader, OrdinarySpellingsReadLikeACleanFile) {
  const std::string clean = lines({insert, lookup});
  const std::string spellings[] = {
      lines({insert, lookup}, "\r\n"),
      lines({insert, lookup}, "\r"),
      lines({"", insert, " \t", lookup, ""}),
      joined({insert, lookup}, "\n"),
      lines({insert, "\xEF\xBB\xBF" + std::string(lookup)}),
      "[" + joined({insert, lookup}, ",") + "]",
      lines({"[", insert + std::string(","), lookup, "]"}),
      lines({R"({"hindsight":1,"model":"Set"})", insert, lookup}),
      lines({insert, R"({"hindsight":1})", lookup}),
      R"({"Thread":0.0,"OP":"ADD","key":3.00,"result":1.0,"call":1.0,"return":2e0}
         {
           "return": 4, "call": 3, "thread": 1,
           "op": "Lookup", "key": 3, "value": null, "result": 0
         })",
  };
  for (const std::string& text : spellings) {
    EXPECT_EQ(rewritten(text), rewritten(clean)) << text;
    EXPECT_THAT(read_text(text).warnings, IsEmpty()) << text;
  }
}

TEST(Reader, FindIsGetOrContainsByWhatItReturns) {
  const History history = read_text(R"(
    {"thread":0,"op":"upsert","key":3,"value":1,"call":1,"return":2}
    {"thread":0,"op":"find","key":3,"result":1,"call":3,"return":4}
    {"thread":0,"op":"search","key":3,"result":true,"call":5,"return":6})")
                              .history;
  EXPECT_EQ(history.model, &models::map);
  EXPECT_EQ(describe(history, history.operations[1]), "get(3) -> 1");
  EXPECT_EQ(describe(history, history.operations[2]), "contains(3) -> true");
}

TEST(Reader, MalformedInputGivesTheLineAndTheCause) {
  const std::pair<std::string, std::string> cases[] = {
      {"hello", "expected a JSON object"},
      {R"({"thread":0,"op":"insert","key":3,"call":1,"ret)", "the last line was cut off"},
      {lines({R"({"thread":0,"op":"insert","key":3,"call":1)", insert}), "was cut off"},
      {lines({R"({"thread":0,"op":"ins)", insert}), "was cut off"},
      {R"({"thread":0,"op":"insert","key":3,"call":1,})", "not valid JSON"},
      {R"({"thread":0,"op":"insret","key":3,"call":1})", "did you mean 'insert'?"},
      {R"({"thread":0,"op":"insert","kye":3,"call":1})", "no 'key' ('kye' looks like"},
      {R"({"thread":0,"op":"insert","key":3.5,"call":1})", "'key' must be a 64-bit integer"},
      {R"({"thread":0,"op":"insert","key":18446744073709551616,"call":1})", "64-bit integer"},
      {R"({"thread":0,"op":"insert","key":9007199254740992.0,"call":1})", "64-bit integer"},
      {R"({"thread":0,"op":"insert","key":3.0000000000000000000001,"call":1})", "64-bit integer"},
      {R"({"thread":0,"op":"insert","key":3,"key":4,"call":1})", "'key' appears twice"},
      {R"({"thread":0,"op":"insert","key":3,"call":"1"})", "'call' must be a number"},
      {R"({"thread":0,"op":"insert","key":3,"call":1e30})", "smaller than 10^20"},
      {R"({"thread":0,"op":"insert","key":3,"call":5,"return":4})", "before its call"},
      {R"({"thread":0,"op":"contains","key":3,"call":3,"return":4})", "has no 'result'"},
      {R"({"thread":0,"op":"erase","key":3,"result":2,"call":3,"return":4})", "true or false"},
      {R"({"hindsight":4})", "format version 4"},
      {R"({"hindsight":1,"model":"sett"})", "did you mean 'set'?"},
      {R"({"hindsight":1,"inital":[3]})", "did you mean 'initial'?"},
      {R"({"hindsight":1,"model":"map","initial":[3]})", "[key, value] pairs"},
      {R"({"hindsight":1,"initial":[[3,4],[3,5]]})", "the key 3 twice"},
      {R"({"x":)" + std::string(64, '['), "limit of 64 deep"},
      {R"({"x":")" + std::string(64U << 20U, 'x') + "\"}", "limit of 64 MiB"},
  };
  for (const auto& [text, cause] : cases) {
    const std::string error = error_of(lines({insert, ""}, "\r\n") + text);
    EXPECT_THAT(error, StartsWith("h.jsonl:3: ")) << abbreviated(text);
    EXPECT_THAT(error, HasSubstr(cause));
  }
}

TEST(Reader, ARegisterHasNoKeyAndAnAppendMapHasStrings) {
  const std::string read = R"({"thread":0,"op":"read","result":5,"call":1,"return":2})";
  EXPECT_EQ(verdict_of(read), Verdict::violation);
  EXPECT_EQ(verdict_of(R"({"model":"register","initial":5.0})" + read), Verdict::linearizable);
  EXPECT_THAT(error_of(R"({"thread":0,"op":"put","id":1,"value":5,"call":1,"return":2})"),
              HasSubstr("has no 'key'"));
  EXPECT_THAT(error_of(read + insert), HasSubstr("has no 'key'"));

  const std::string append =
      R"({"thread":0,"op":"append","key":1,"value":"b","call":1,"return":2})";
  const std::string get = R"({"thread":0,"op":"get","key":1,"call":3,"return":4,"result":)";
  EXPECT_EQ(verdict_of(R"({"model":"append-map","initial":[[1,"a"]]})" + append + get + R"("ab"})"),
            Verdict::linearizable);
  EXPECT_EQ(verdict_of(append + get + "null}"), Verdict::violation);
  EXPECT_THAT(error_of(append + get + "5}"), HasSubstr("must have a string"));
  EXPECT_THAT(read_text(get + R"(""})").notes, ElementsAre(HasSubstr("--model append-map")));
  EXPECT_THROW(parse_structure_model("register"), InputError);
  EXPECT_THROW(parse_structure_model("append-map"), InputError);
}

TEST(Reader, AHeaderMayBeLongButNotPastTheLimit) {
  EXPECT_EQ(error_of(R"({"hindsight":1)" + std::string(2U << 20U, ' ') + "}"), "no error");
  EXPECT_THAT(error_of("{" + std::string(64U << 20U, ' ')), HasSubstr("limit of 64 MiB"));
}

TEST(Reader, AMisnamedHeaderFieldThatCouldChangeTheVerdictIsAnError) {
  const std::pair<std::string, std::string> cases[] = {
      {R"({"model":"queue","capcity":1})", "did you mean 'capacity'?"},
      {R"({"model":"stack","Max_Size":1})", "did you mean 'capacity'?"},
      {R"({"model":"queue","queue_capacity":1})", "did you mean 'capacity'?"},
      {R"({"model":"queue","promise":{"empty":"weak"}})", "did you mean 'promises'?"},
      {R"({"model":"set","guarantees":{"scan":"weak"}})", "did you mean 'promises'?"},
      {R"({"model":"queue","order":"weak"})", "a promise goes in 'promises'"},
      {R"({"modle":"queue"})", "did you mean 'model'?"},
      {R"({"intial":[3]})", "did you mean 'initial'?"},
  };
  for (const auto& [header, cause] : cases) EXPECT_THAT(error_of(header), HasSubstr(cause));
  for (const char* header :
       {R"({"model":"set","size":9})", R"({"model":"queue","capacity":1,"size":9})",
        R"({"model":"queue","author":"me"})"})
    EXPECT_THAT(read_text(header).warnings, ElementsAre(HasSubstr("ignoring the unknown")));
}

TEST(Reader, AnUnclosedArrayOrASecondHeaderIsAnError) {
  EXPECT_THAT(error_of(std::string("[") + insert), HasSubstr("cut off"));
  EXPECT_THAT(error_of(lines({R"({"hindsight":1})", R"({"hindsight":1})"})),
              StartsWith("h.jsonl:2: a second header"));
}

TEST(Reader, AMisspeltFieldNeverTurnsIntoAPass) {
  for (const std::string fields :
       {R"("reslut":true,"return":4)", R"("ok":true,"return":4)", R"("result":true,"retrun":4)",
        R"("result":true,"end":4)", R"("result":true,"return_time":4)"}) {
    const std::string again = R"({"thread":1,"op":"insert","key":3,"call":3,)" + fields + "}";
    EXPECT_THAT(error_of(lines({insert, again})), StartsWith("h.jsonl:2: there is an unknown"));
  }
  EXPECT_THAT(error_of(R"({"thread":1,"op":"insert","key":3,"result":true,"call":3,"t1":4})"),
              HasSubstr("no operation has a 'return'"));
}

TEST(Reader, AnUnknownFieldGetsOneWarning) {
  const HistoryFile file = read_text(R"(
    {"thread":0,"op":"insert","key":3,"result":true,"call":1,"return":2,"retry":{"key":1}}
    {"thread":0,"op":"erase","key":3,"call":3,"retry":2})");
  EXPECT_THAT(file.warnings, ElementsAre("h.jsonl:2: ignoring the unknown field 'retry'"));
}

TEST(Reader, WithNoWriteAResultOfZeroIsReadByItsOperationsName) {
  for (const auto& [name, model] :
       {std::pair<const char*, const Model*>{"get", &models::map}, {"find", &models::set}}) {
    const HistoryFile file = read_text(
        R"({"thread":0,"key":3,"result":0,"call":1,"return":2,"op":")" + std::string(name) + "\"}");
    EXPECT_EQ(file.history.model, model);
    EXPECT_THAT(file.notes, ElementsAre(HasSubstr("give --model")));
  }
}

TEST(Reader, WarnsOfACoarseClock) {
  const std::string instant = R"({"thread":0,"op":"erase","key":3,"result":0,"call":1,"return":1})";
  EXPECT_THAT(read_text(lines({instant, instant, instant})).warnings,
              ElementsAre(HasSubstr("the clock is too coarse")));
}

TEST(Reader, TimesAreExact) {
  const auto gap = [](const std::string& returned, const std::string& called) {
    return verdict_of(
        R"({"thread":0,"op":"insert","key":3,"call":-9e18,"return":)" + returned + "}" +
        R"({"thread":1,"op":"contains","key":3,"result":false,"return":9e19,"call":)" + called +
        "}");
  };
  EXPECT_EQ(gap("1790000000.000000001", "1790000000.000000002"), Verdict::violation);
  EXPECT_EQ(gap("1790000000000000001.5", "1790000000000000001"), Verdict::linearizable);
  EXPECT_EQ(gap("18446744073709551614", "18446744073709551615"), Verdict::violation);
  EXPECT_EQ(gap("1500e-3", "1.5"), Verdict::linearizable);
  EXPECT_EQ(gap("-0.25", "-0.125"), Verdict::violation);
  EXPECT_EQ(gap("0e999999999999", "1e-999999999999"), Verdict::linearizable);
}

TEST(Reader, ANumberAndItsStringDiffer) {
  EXPECT_EQ(verdict_of(lines({insert, lookup})), Verdict::violation);
  EXPECT_EQ(verdict_of(lines({insert, R"({"thread":1,"op":"contains","key":"3","result":false,)"
                                      R"("call":3,"return":4})"})),
            Verdict::linearizable);
}

TEST(Reader, StopsAtTheMemoryLimit) {
  const std::string text = history_text(testing::random_history({.operations = 20'000}, 1));
  const HistoryFile file = read_text(text, {.model = {}, .limits = {.bytes = 200'000}});
  EXPECT_EQ(file.limit, Limit::memory);
  EXPECT_LT(file.history.operations.size(), 4000U);
}

TEST(Reader, OneRecordCannotTakeMoreThanTheMemoryLimit) {
  const auto many = [](const char* item, const char* gap) {
    return joined(std::vector<std::string>(100'000, item), gap);
  };
  const std::string texts[] = {
      R"({"hindsight":1,"sources":[)" + many("[]", ",") + "]}",
      R"({"hindsight":1,"structure":")" + many("0123456789", "") + "\"}",
      R"({"process":"nemesis","type":"info","f":"start","value":[)" + many("{}", ",") + "]}",
      "{:process :nemesis :value [" + many("{}", " ") + "]}",
      "{:process :nemesis} #_ [" + many("{}", " ") + "]",
      "0 :invoke :write 1\n0 :ok :write {:a [" + many("1", " ") + "]}",
  };
  for (const std::string& text : texts) {
    EXPECT_EQ(read_text(text, {.limits = {.bytes = 4U << 20U}}).limit, Limit::memory)
        << abbreviated(text);
    EXPECT_EQ(read_text(text).limit, Limit::none) << abbreviated(text);
  }
}

TEST(Writer, KeepsStringsExtremeIntegersAndDecimals) {
  const std::string text = lines({
      R"({"hindsight":1,"model":"map","initial":[["a\u001b\"",-9223372036854775808]]})",
      R"({"thread":"main","op":"cas","key":18446744073709551615,"expect":"\u00e9",)"
      R"("value":9223372036854775807,"result":false,"call":-0.5,"return":1790000000.000000001})",
      R"({"thread":2,"op":"erase","key":3,"call":28,"return":null})",
  });
  EXPECT_EQ(rewritten(text), text);
}

TEST(Writer, WhatItWritesReadsBack) {
  for (const Model* model : testing::store_models()) {
    const std::string text = history_text(testing::random_history({.model = model,
                                                                   .operations = 300,
                                                                   .keys = 5,
                                                                   .pending_percent = 10,
                                                                   .blind_percent = 30,
                                                                   .starts_filled = true},
                                                                  3));
    EXPECT_EQ(rewritten(text), text);
    EXPECT_EQ(verdict_of(text), Verdict::linearizable);
  }
}

}  // namespace
}  // namespace hindsight
