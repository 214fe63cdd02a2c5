// Checks a structure of one's own against a model of one's own.
//
// The counter keeps its total in two cells. A read sums them one after the other, so it may add up
// a pair of values that never coexisted. With increments of 1 that is still linearizable, since the
// total passes through every number on the way. With increments of 2 as well, it is not.
#include <array>
#include <atomic>
#include <hindsight/check.hpp>
#include <iostream>
#include <thread>

#include "counter_model.hpp"

namespace {

class RecordedCounter {
 public:
  void add(std::size_t cell, int amount) {
    recorder_.record({amount}, [&] {
      cells_.at(cell) += amount;
      return 0L;
    });
  }

  /// `meanwhile` stands for what other threads do between the two loads.
  template <class Meanwhile>
  void read(const Meanwhile& meanwhile) {
    recorder_.record({}, [&] {
      const long first = cells_[0];
      meanwhile();
      return first + cells_[1];
    });
  }

  hindsight::Verdict report(const char* title) const {
    const auto judgement = hindsight::check(CounterModel{}, recorder_.history());
    std::cout << title << ": " << judgement.message << "\n";
    return judgement.verdict;
  }

 private:
  std::array<std::atomic<long>, 2> cells_{};
  hindsight::Recorder<CounterModel::Input, CounterModel::Output> recorder_;
};

void stress(RecordedCounter& counter) {
  std::array<std::jthread, 4> threads;
  for (std::jthread& thread : threads) {
    thread = std::jthread([&] {
      for (std::size_t i = 0; i < 500; ++i) {
        counter.add(i % 2, 1);
        counter.read([] { std::this_thread::yield(); });
      }
    });
  }
}

}  // namespace

int main() {
  RecordedCounter by_ones;
  stress(by_ones);
  const bool passes = by_ones.report("Adding 1") == hindsight::Verdict::linearizable;

  RecordedCounter by_twos;
  by_twos.read([&] {
    by_twos.add(0, 2);
    by_twos.add(1, 1);
  });
  const bool fails = by_twos.report("Adding 1 or 2") == hindsight::Verdict::violation;
  return passes && fails ? 0 : 1;
}
