#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "checkers/formats/text_file.hpp"
#include "checkers/models/versioned_map.hpp"
#include "checkers/testing/dice.hpp"
#include "checkers/testing/random_history.hpp"
#include "checkers/testing/read_text.hpp"

namespace hindsight::testing {
namespace {

/// All that reading gives: the history, its lines and its warnings, or else the error.
std::string all_that_is_read(const std::string& text, const Spread& spread = {}) {
  try {
    const HistoryFile file = read_text(text, {.spread = spread});
    std::string all = history_text(file.history) + joined(file.warnings, "\n");
    for (const Operation& op : file.history.operations) all += std::to_string(op.line) + " ";
    return all;
  } catch (const InputError& error) {
    return error.what();
  }
}

/// The quick reader leaves alone a line that ends with a space.
std::string with_no_plain_line(const std::string& text) {
  std::string slow;
  for (const char c : text) {
    if (c == '\n' && (slow.ends_with('}') || slow.ends_with("},"))) slow += ' ';
    slow += c;
  }
  return slow;
}

/// Gives each operation a field of the user's own, and one of several kinds of key.
std::string with_other_forms(std::string text, Dice& dice) {
  constexpr std::string_view label = R"("key":)";
  constexpr std::array keys{R"("é 木")",
                            R"("")",
                            R"("7")",
                            "1798000000000000000",
                            "4611686018427387904",
                            "18446744073709551615",
                            "-4611686018427387903"};
  constexpr std::array extras{R"("n1")", "12", "0.25", "true", "null"};
  for (auto at = text.find(label); at != std::string::npos; at = text.find(label, at)) {
    at += label.size();
    text.replace(at, text.find(',', at) - at, keys.at(dice.below(keys.size())));
    text.insert(text.find(',', at),
                std::string(R"(,"node":)") + extras.at(dice.below(extras.size())));
  }
  return text;
}

TEST(PlainLines, ADamagedLineReadsAsItWouldWithoutTheQuickReader) {
  constexpr std::string_view marks = R"({}",:-0019.ent \)";
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    Dice dice(seed);
    const Model* model =
        seed % 3 == 0 ? &models::versioned_map : static_cast<const Model*>(&models::map);
    std::string text = history_text(random_history(
        {.model = model, .operations = 12, .values = 3, .pending_percent = 10}, seed));
    if (seed % 2 == 0) text = with_other_forms(text, dice);
    const std::size_t place = dice.below(text.size() - 1);
    if (text[place] == '\n' || text[place + 1] == '\n') continue;
    text.replace(place, dice.below(2U), dice.below(3U), marks[dice.below(marks.size())]);
    const std::string quick = all_that_is_read(text);
    // A message may quote the rest of its line.
    if (quick.find("but found") != std::string::npos) continue;
    ASSERT_EQ(quick, all_that_is_read(with_no_plain_line(text))) << text;
  }
}

TEST(PlainLines, ALongFileReadsAlikeOnSeveralCoresWhereverALineIsNotPlain) {
  Dice dice(1);
  const std::string text = with_other_forms(
      history_text(random_history({.operations = 4000, .keys = 50, .kinds = {OpKind::insert}}, 1)),
      dice);
  for (std::size_t place = text.size() / 9; place < text.size(); place += text.size() / 9) {
    std::string long_text = text;
    long_text.insert(text.rfind('\n', place), "\n");
    EXPECT_EQ(all_that_is_read(long_text, in_reverse()),
              all_that_is_read(with_no_plain_line(long_text)));
  }
}

TEST(PlainLines, AFileThatIsReadAheadLosesNothing) {
  const std::string text = history_text(random_history({.operations = 60'000, .keys = 50}, 1));
  ASSERT_GT(text.size(), 3U << 20U);
  const std::string path = ::testing::TempDir() + "read-ahead-" + std::to_string(getpid());
  std::ofstream(path) << text;
  TextFile source(path);
  std::filesystem::remove(path);
  const History history = read_history(source, {.spread = in_reverse()}).history;
  EXPECT_TRUE(history_text(history) == text);
  EXPECT_EQ(history.operations.back().line, 60'001U);
}

}  // namespace
}  // namespace hindsight::testing
