#include <hindsight/gtest.hpp>
#include <thread>

struct TicketModel {
  using State = int;   // the next ticket
  using Input = int;   // how many to take
  using Output = int;  // the first of them

  static State initial() { return 0; }
  static Output apply(State& next, Input count) { return std::exchange(next, next + count); }
};

TEST(Tickets, AreLinearizable) {
  std::atomic<int> next = 0;
  hindsight::Recorder<int, int> recorder;
  const auto take = [&](int count) {
    for (int i = 0; i < 100; ++i) recorder.record(count, [&] { return next.fetch_add(count); });
  };
  std::thread other(take, 1);
  take(2);
  other.join();
  EXPECT_THAT(recorder.history(), hindsight::IsLinearizable(TicketModel{}));
}
