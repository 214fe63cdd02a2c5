#include "harness/controlled/process/undo_log.hpp"

#include <gtest/gtest.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <csignal>

namespace hindsight {
namespace {

UndoLog undo_log;

TEST(UndoLog, PutsBackWhatWasWrittenAtACostThatFollowsIt) {
  struct sigaction action {};
  struct sigaction before {};
  action.sa_sigaction = [](int /*number*/, siginfo_t* info, void* /*context*/) {
    if (!undo_log.mend_fault(info->si_addr)) std::abort();
  };
  action.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &action, &before);
  const Range large = range_of(
      mmap(nullptr, 16 * mebibyte, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
      16 * mebibyte);
  std::array<char, 3> small{1, 2, 3};
  large.data()[5] = 7;
  undo_log.start(std::array{large, range_of(small.data(), small.size())});

  for (const std::size_t pages : {1U, 100U, 2U}) {
    for (std::size_t page = 0; page < pages; ++page) large.data()[page * page_size() + 5] = 9;
    small[1] = 9;
    EXPECT_EQ(undo_log.undo(), pages * page_size() + small.size());
    EXPECT_EQ(large.data()[5], 7);
    EXPECT_EQ(std::count(large.data(), large.data() + large.size, 9), 0);
    EXPECT_EQ(small[1], 2);
    undo_log.cool_down();
  }
  undo_log.stop();
  sigaction(SIGSEGV, &before, nullptr);
  large.data()[large.size - 1] = 1;  // which no longer faults
  munmap(large.data(), large.size);
}

}  // namespace
}  // namespace hindsight
