#include "checkers/witness/witness.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "checkers/check/checker.hpp"
#include "checkers/formats/writer.hpp"
#include "checkers/testing/agreement.hpp"
#include "checkers/testing/brute_force.hpp"
#include "checkers/testing/read_text.hpp"
#include "checkers/witness/window.hpp"

namespace hindsight::testing {
namespace {

HistoryShape any_shape(std::uint64_t seed) {
  HistoryShape shape = small_shape(store_models()[seed % store_models().size()], seed);
  if (shape.model == &models::map && seed % 2 == 0)
    shape.kinds = {OpKind::put, OpKind::erase, OpKind::get};
  return shape;
}

bool is_legal(const Excerpt& excerpt, const AtomTable& atoms) {
  History history{.atoms = atoms};
  excerpt.copy_to(history);
  return brute_force_linearizable(history);
}

Excerpt whole_key(const History& history, Atom key) {
  return keep_one_key(history, key, in_order_of_return(history, key));
}

Witness witness_of(const History& history, const CheckLimits& limits = {}) {
  const CheckResult result = Checker().check(history);
  EXPECT_EQ(result.verdict, Verdict::violation);
  return find_witness(history, result, limits);
}

std::vector<Excerpt> each_step_from(const Excerpt& whole) {
  std::vector<Excerpt> results{whole, forget_write_results(whole)};
  for (std::size_t i = 0; i < whole.finished(); ++i) {
    results.push_back(cut_tail(whole, i + 1));
    if (const auto tail = start_at(whole, i)) results.push_back(*tail);
  }
  const UnseenWrites unseen(whole);
  for (std::size_t i = 0; i < whole.items.size(); ++i) {
    if (!whole.only_observes(whole.items[i].op) && !unseen.contains(whole.items[i].op)) continue;
    std::vector<Excerpt::Item>& items = results.emplace_back(whole).items;
    items.erase(items.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return results;
}

TEST(Witness, EveryStepKeepsALinearizableHistoryLinearizable) {
  for (std::uint64_t seed = 0; seed < trial_count(5000); ++seed) {
    const History history = random_history(any_shape(seed), seed);
    for (const Excerpt& step : each_step_from(whole_key(history, history.operations[0].key))) {
      ASSERT_TRUE(is_legal(step, history.atoms)) << history_text(history);
    }
  }
}

TEST(Witness, NoWindowOnALinearizableKeyFails) {
  for (std::uint64_t seed = 0; seed < trial_count(1000); ++seed) {
    HistoryShape shape = any_shape(seed);
    shape.operations = 40;
    const History history = random_history(shape, seed);
    ExcerptJudge judge(history, {});
    const auto key = in_order_of_return(history, history.operations[0].key);
    ASSERT_FALSE(find_failing_window(history, key, 0, 12 + seed % 12, judge))
        << history_text(history);
  }
}

/// The whole key up to the impossible operation's return, with that one replaced by `op`.
bool would_do(const History& history, const Witness& witness, const Operation& op) {
  Excerpt key = whole_key(history, op.key);
  std::size_t at = 0;
  while (key.items.at(at).origin != witness.origins.at(witness.impossible.value())) ++at;
  key.items[at].op = op;
  return is_legal(cut_tail(key, at + 1), witness.history.atoms);
}

void expect_exact_alternatives(const History& history, const Witness& witness) {
  Operation op = witness.history.operations.at(witness.impossible.value());
  EXPECT_FALSE(would_do(history, witness, op));
  EXPECT_EQ(witness.alternatives.empty(), op.result == Atom::missing);
  if (op.result == Atom::missing) return;
  for (const Operation& other : witness.alternatives)
    EXPECT_TRUE(would_do(history, witness, other));
  EXPECT_EQ(witness.has_every_alternative, history.model != &models::append_map);
  for (std::int64_t total = -12; history.model == &models::counter && total <= 30; ++total) {
    op.result = Atom{total};
    EXPECT_EQ(std::ranges::count(witness.alternatives, op.result, &Operation::result) == 1,
              would_do(history, witness, op));
  }
  if (!witness.has_every_alternative || op.kind != OpKind::get) return;
  for (const Operation& write : history.operations) {
    op.result = is_datum(write.value) ? write.value : Atom::null;
    op.version = is_datum(write.value) ? write.version : 0;
    const auto is_same = [&](const Operation& other) {
      return other.result == op.result && other.version == op.version;
    };
    EXPECT_EQ(std::any_of(witness.alternatives.begin(), witness.alternatives.end(), is_same),
              would_do(history, witness, op));
  }
}

/// In a sentence, only a call has a bracket with no space before it.
void expect_named_as_in_sentence(const History& history, const Witness& witness) {
  std::size_t calls = 0;
  for (std::size_t i = 1; i < witness.sentence.size(); ++i)
    calls += witness.sentence[i] == '(' && witness.sentence[i - 1] != ' ' ? 1 : 0;
  EXPECT_EQ(calls, 1 + witness.named.size()) << witness.sentence;
  for (const std::size_t index : witness.named) {
    EXPECT_THAT(witness.sentence,
                ::testing::HasSubstr(describe_call(history, history.operations.at(index))));
  }
}

TEST(Witness, BruteForceRejectsItAndAcceptsExactlyItsAlternatives) {
  int witnesses = 0;
  for (std::uint64_t seed = 0; seed < trial_count(10'000) && !HasFailure(); ++seed) {
    const History history = border_history(any_shape(seed), seed);
    if (brute_force_linearizable(history)) continue;
    SCOPED_TRACE(history_text(history));
    const Witness witness = witness_of(history);
    EXPECT_FALSE(brute_force_linearizable(read_text(history_text(witness.history)).history));
    expect_exact_alternatives(history, witness);
    expect_named_as_in_sentence(history, witness);
    ++witnesses;
  }
  EXPECT_GT(witnesses, 1000);
}

TEST(Witness, SaysWhatWasReturnedWhatHadToBeAndWhy) {
  const std::string put5 = R"({"thread":0,"op":"put","key":3,"value":5,"call":1,"return":2})";
  const std::string put6 = R"({"thread":0,"op":"put","key":3,"value":6,"call":3,"return":4})";
  const std::string put7 = R"({"thread":0,"op":"put","key":3,"value":7,"call":5,"return":9})";
  const std::string get = R"({"thread":1,"op":"get","key":3,"call":6,"return":7,"result":)";
  const std::string suits_a_cache =
      ". These results break the promise that get is atomic, and would keep a best_effort one";
  const std::pair<std::string, std::string> cases[] = {
      {put5 + put6 + put7 + get + "5}",
       "get(3) returned 5, but had to return 7 or 6: put(3, 6) had already replaced the copy from "
       "put(3, 5)"},
      {put5 + get + "8}", "get(3) returned 8, but had to return 5: nothing wrote 8 to key 3"},
      {R"({"hindsight":1,"model":"map","initial":[[3,5]]})" + get + "null}",
       "get(3) returned null, but had to return 5: key 3 was still as the history began" +
           suits_a_cache},
      {put5 + get + "null}",
       "get(3) returned null, but had to return 5: put(3, 5) had returned, and no other write "
       "could come between" +
           suits_a_cache},
      {get + "true}",
       "contains(3) returned true, but had to return false: nothing had written to key 3"},
      {get + R"(4}{"thread":0,"op":"put","key":3,"value":4,"call":8})",
       "get(3) returned 4, but had to return null: put(3, 4) had not been called yet"},
  };
  for (const auto& [text, sentence] : cases)
    EXPECT_EQ(witness_of(read_text(text).history).sentence, sentence);
}

/// Each operation on key 3 is a name, a field and its string. They run one after another.
std::string sentence_on_strings(const char* model,
                                const std::vector<std::array<std::string, 3>>& operations) {
  std::string text = fmt::format(R"({{"hindsight":1,"model":"{}"}})", model);
  int time = 0;
  for (const auto& [name, field, value] : operations) {
    time += 2;
    text += fmt::format(R"({{"thread":0,"op":"{}","key":3,"{}":"{}","call":{},"return":{}}})", name,
                        field, value, time, time + 1);
  }
  return witness_of(read_text(text).history).sentence;
}

TEST(Witness, ShowsWhereLongStringsDiffer) {
  std::string same;
  for (int i = 0; i < 40; ++i) same += "aé";
  const auto with = [&](const char* middle) { return same + middle + same; };
  const auto shown = [](const char* middle) {
    return fmt::format("\"aéaéa...éaéaéaé{}aéaéaéaéaéaéa...\"", middle);
  };
  EXPECT_EQ(sentence_on_strings("map", {{"put", "value", with("1")},
                                        {"put", "value", with("2")},
                                        {"get", "result", with("1")}}),
            fmt::format("get(3) returned {0}, but had to return {1}: put(3, {1}) had already "
                        "replaced the copy from put(3, {0})",
                        shown("1"), shown("2")));
}

TEST(Witness, NamesALostAppendOnlyIfNoPutCouldHaveRemovedIt) {
  const std::string start(100, '-');
  EXPECT_EQ(sentence_on_strings("append-map", {{"put", "value", start},
                                               {"append", "value", "one"},
                                               {"append", "value", "two"},
                                               {"get", "result", start + "two"}}),
            R"(get(3) returned "--------...----------two", which no order of the operations )"
            R"(explains; it could have returned "--------...----------onetwo": append(3, "one") )"
            "had returned, and its value is missing");
  EXPECT_THAT(sentence_on_strings("append-map", {{"append", "value", "one"},
                                                 {"put", "value", "two"},
                                                 {"get", "result", "other"}}),
              ::testing::EndsWith(R"(it could have returned "two")"));
}

TEST(Witness, BlamesTheFirstImpossibleResultOfALongContendedKey) {
  History history =
      random_history({.model = &models::map, .operations = 5000, .threads = 16, .longest = 50}, 1);
  const Operation ending[] = {
      {.value = Atom{-1}, .kind = OpKind::put},
      {.expect = Atom{-1}, .value = Atom{-2}, .result = Atom::no, .kind = OpKind::cas},
      {.result = Atom{-1}, .kind = OpKind::get}};
  for (Operation op : ending) {
    op.key = Atom{0};
    op.call = op.ret = 1000 * static_cast<Time>(history.operations.size());
    history.operations.push_back(op);
  }
  EXPECT_THAT(witness_of(history).origins, ::testing::ElementsAre(5000, 5001));
}

TEST(Witness, OfALongHistoryIsShortAndPastALimitIsStillSound) {
  for (const int blind_percent : {0, 100}) {
    History history = random_history({.model = &models::map,
                                      .operations = 20'000,
                                      .threads = 4,
                                      .keys = 2,
                                      .blind_percent = blind_percent,
                                      .kinds = {OpKind::put, OpKind::erase, OpKind::get}},
                                     1);
    const auto found_a_value = [](const Operation& op) {
      return op.key == Atom{1} && is_datum(op.result);
    };
    std::vector<Operation>& operations = history.operations;
    const auto stale = std::find_if(operations.rbegin() + 500, operations.rend(), found_a_value);
    stale->result = std::find_if(stale + 200, operations.rend(), found_a_value)->result;

    const Witness witness = witness_of(history);
    EXPECT_LE(witness.history.operations.size(), 4 + witness.alternatives.size());
    EXPECT_EQ(&operations[witness.origins.at(witness.impossible.value())], &*stale);

    // Too little memory for copies of the whole key.
    const Witness cramped = witness_of(history, {.bytes = 2U << 20U});
    EXPECT_LE(cramped.history.operations.size(), 4 + cramped.alternatives.size());
    EXPECT_EQ(&operations[cramped.origins.at(cramped.impossible.value())], &*stale);
    EXPECT_EQ(Checker().check(cramped.history).verdict, Verdict::violation);

    const Witness hurried = witness_of(history, {.deadline = CheckLimits::Clock::time_point{}});
    EXPECT_EQ(Checker().check(hurried.history).verdict, Verdict::violation);
    EXPECT_EQ(hurried.sentence, "No order of the operations on key 1 explains their results");
  }
}

}  // namespace
}  // namespace hindsight::testing
