#include "checkers/sweeps/key_partition.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <random>

#include "checkers/sweeps/guarded_write.hpp"
#include "checkers/testing/random_history.hpp"

namespace hindsight {
namespace {

struct Share {
  Atom key = Atom::missing;
  const Entry* initial = nullptr;
  std::vector<std::uint32_t> indices;
  std::uint8_t traits = 0;

  bool operator==(const Share&) const = default;
};

std::vector<Share> split_plainly(const History& history) {
  std::vector<Share> shares;
  std::map<Atom, std::size_t> numbers;
  for (std::uint32_t i = 0; i < history.operations.size(); ++i) {
    const Operation& op = history.operations[i];
    const auto [entry, is_new] = numbers.try_emplace(op.key, shares.size());
    Share& share = is_new ? shares.emplace_back(Share{op.key}) : shares[entry->second];
    share.indices.push_back(i);
    share.traits |= traits_of(op);
  }
  for (const Entry& entry : history.initial) {
    if (numbers.contains(entry.key)) shares[numbers[entry.key]].initial = &entry;
  }
  return shares;
}

std::vector<Share> shares_of(KeyPartition& partition, std::size_t lanes) {
  std::vector<Share> shares;
  for (std::size_t number = 0; number < partition.size(); ++number) {
    const KeyHistory key = partition.history_of(number, number % lanes);
    EXPECT_EQ(partition.atom_of(number), key.key);
    EXPECT_EQ(partition.operations_on(number), key.size());
    shares.push_back({key.key, key.initial, {key.indices.begin(), key.indices.end()}, key.traits});
  }
  return shares;
}

/// Runs the tasks on one thread, in any order and on any lane.
Spread shuffled_over(std::size_t lanes, std::mt19937& random) {
  return {lanes, [lanes, &random](std::size_t count, const Spread::Task& task) {
            std::vector<std::size_t> order(count);
            std::iota(order.begin(), order.end(), 0);
            std::shuffle(order.begin(), order.end(), random);
            for (const std::size_t index : order) task(index, random() % lanes);
          }};
}

TEST(KeyPartition, IsTheSameHoweverItsBlocksAreSharedOut) {
  std::mt19937 random(1);
  KeyPartition partition;
  for (const int operations : {100'000, 0, 1, 32'767, 32'768, 32'769, 65'536}) {
    for (const int keys : {1, 64, 100'000}) {
      const History history = testing::random_history(
          {.model = &models::map, .operations = operations, .keys = keys, .starts_filled = true},
          random());
      const std::vector<Share> expected = split_plainly(history);
      for (const std::size_t lanes : {3, 1, 2}) {
        partition.split(history, lanes == 1 ? Spread{} : shuffled_over(lanes, random));
        ASSERT_TRUE(shares_of(partition, lanes) == expected)
            << operations << " operations, " << keys << " keys, " << lanes << " lanes";
      }
    }
  }
}

}  // namespace
}  // namespace hindsight
