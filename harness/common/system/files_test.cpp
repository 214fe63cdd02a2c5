#include "harness/common/system/files.hpp"

#include <gtest/gtest.h>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

namespace fs = std::filesystem;

TEST(Files, ANewFileNeverOverwritesAndLeavesNoDraft) {
  const TemporaryFolder folder(system_temporary_folder());
  const fs::path first = create_new_file(folder.path() / "out", "f", ".jsonl", "one");
  const fs::path second = create_new_file(folder.path() / "out", "f", ".jsonl", "two");
  EXPECT_EQ(second.filename(), "f-2.jsonl");
  EXPECT_EQ(read_file(first), "one");
  EXPECT_EQ(read_file(second), "two");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path() / "out"), {}), 2);
}

TEST(Files, ReplacingWritesThroughALinkAndReportsAFullDevice) {
  const TemporaryFolder folder(system_temporary_folder());
  replace_file(folder.path() / "real", "old");
  fs::create_symlink("real", folder.path() / "link");
  replace_file(folder.path() / "link", "new");
  EXPECT_EQ(read_file(folder.path() / "real"), "new");
  EXPECT_THROW(replace_file("/dev/full", "x"), InputError);
}

TEST(Files, NamesAreMadeSafe) {
  EXPECT_EQ(safe_file_name("link/btree"), "link-btree");
  EXPECT_EQ(safe_file_name("../../-rf $x\n"), "rf-x");
  EXPECT_EQ(safe_file_name("///"), "unnamed");
  EXPECT_LE(safe_file_name(std::string(1000, 'a')).size(), 80U);
}

}  // namespace
}  // namespace hindsight
