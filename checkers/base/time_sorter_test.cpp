#include "checkers/base/time_sorter.hpp"

#include <gtest/gtest.h>

#include <random>

namespace hindsight {
namespace {

TEST(TimeSorter, SortsStablyHoweverManyRunsThereAre) {
  using Stamped = std::pair<std::size_t, std::size_t>;
  std::mt19937 random(1);
  TimeSorter<Stamped> sorter;
  for (std::size_t size = 0; size < 600; size += 7) {
    for (const std::size_t jitter : {1U, 20U, 100U, 1000U}) {
      std::vector<Stamped> items(size);
      for (std::size_t i = 0; i < size; ++i) items[i] = {i % 90 / 2 + random() % jitter, i};
      std::vector<Stamped> expected = items;
      std::sort(expected.begin(), expected.end());
      sorter.sort<&Stamped::first>(items);
      ASSERT_EQ(items, expected);
    }
  }
}

}  // namespace
}  // namespace hindsight
