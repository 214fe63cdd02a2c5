#include "checkers/formats/text_file.hpp"

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

using ::testing::EndsWith;

/// Or the message of its error.
std::string text_of_file(const std::string& bytes) {
  const std::string path = ::testing::TempDir() + "text-file-" + std::to_string(getpid());
  std::ofstream(path) << bytes;
  TextFile file(path);
  std::filesystem::remove(path);
  try {
    const std::string start(file.peek());
    std::string text;
    for (auto block = file.next_block(); !block.empty(); block = file.next_block()) text += block;
    EXPECT_TRUE(text.starts_with(start));
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string utf16(const std::u16string& text, bool little_endian) {
  std::string bytes;
  for (const char16_t unit : u"\uFEFF" + text) {
    const auto low = static_cast<char>(unit);
    const auto high = static_cast<char>(unit >> 8U);
    bytes += little_endian ? std::string{low, high} : std::string{high, low};
  }
  return bytes;
}

TEST(TextFile, GivesTheSameTextInEachEncodingWhereverABlockEnds) {
  for (const int lines : {0, 1, 150'000}) {
    std::string text;
    std::u16string wide;
    for (int line = 0; line < lines; ++line) {
      text += "{é木🌲\r\n";
      wide += u"{é木🌲\r\n";
    }
    for (const std::string& bytes :
         {text, "\xEF\xBB\xBF" + text, utf16(wide, true), utf16(wide, false)})
      EXPECT_TRUE(text_of_file(bytes) == text) << printable(abbreviated(bytes));
  }
}

TEST(TextFile, SaysWhyItCannotBeDecoded) {
  EXPECT_THAT(text_of_file(utf16(u"{}", true) + "x"),
              EndsWith("cut off inside a UTF-16LE character"));
  EXPECT_THAT(text_of_file(utf16({u'{', 0xDC00, u'}'}, false)), EndsWith("is not valid UTF-16BE"));
  EXPECT_THAT(text_of_file("\x1F\x8B\x08"), EndsWith("pipe it to 'hindsight check -'"));
}

}  // namespace
}  // namespace hindsight
