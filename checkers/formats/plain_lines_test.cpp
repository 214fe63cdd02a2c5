#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "checkers/formats/text_file.hpp"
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
  for (const char c : text) slow += c == '\n' && slow.ends_with('}') ? " \n" : std::string(1, c);
  return slow;
}

TEST(PlainLines, ADamagedLineReadsAsItWouldWithoutTheQuickReader) {
  constexpr std::string_view marks = R"({}",:-0019.ent \)";
  for (std::uint64_t seed = 0; seed < 5000; ++seed) {
    Dice dice(seed);
    std::string text = history_text(random_history(
        {.model = &models::map, .operations = 12, .values = 3, .pending_percent = 10}, seed));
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
  const std::string text =
      history_text(random_history({.operations = 4000, .keys = 50, .kinds = {OpKind::insert}}, 1));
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
