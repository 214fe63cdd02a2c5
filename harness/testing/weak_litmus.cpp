// Runs the litmus test in `--set program=...` through the real hooks, and counts its outcomes.
//
// Each thread's steps end with '|', and inserts of keys 2 to 5 run the threads. A step is six
// characters: its kind (l, s, u, c or f), and digits for its place, the value that it expects, the
// value that it writes, its order and its order on failure.
//
// An outcome is what each step read, thread by thread, and then the last value of each place that
// is used. There are few counters, so those that `--set ignore=,A,B,` lists get none.
#include <algorithm>
#include <array>
#include <atomic>
#include <hindsight/adapter.hpp>
#include <string>

namespace weak_litmus {

using hindsight::Key;

class Program {
 public:
  explicit Program(const hindsight::Config& config)
      : config_(config), text_(config.text("program")), ignored_(config.text("ignore")) {}

  bool insert(Key key) {
    // On the stack, where an access is never a step.
    std::array<char, 64> steps{};
    std::array<char, 16> read{};
    std::size_t start = 0;
    const Key threads = std::max<Key>(std::ranges::count(text_, '|'), 1);
    const auto thread = static_cast<std::size_t>((key - 2) % threads);
    for (std::size_t skipped = 0; skipped < thread; ++skipped) start = text_.find('|', start) + 1;
    const std::size_t length = text_.copy(steps.data(), text_.find('|', start) - start, start);
    std::size_t reads = 0;
    for (std::size_t at = 0; at < length; at += step_length) {
      const int value = run(&steps.at(at));
      if (value >= 0) read.at(reads++) = static_cast<char>('0' + value);
    }
    results_.at(thread) = read;
    return true;
  }
  static bool contains(Key /*key*/) { return true; }

  std::string validate() {
    std::string outcome;
    for (const std::array<char, 16>& read : results_) outcome += read.data();
    std::array<bool, 4> is_used{};
    for (std::size_t at = 0; at < text_.size(); at += text_[at] == '|' ? 1 : step_length) {
      if (text_[at] != '|' && text_[at] != 'f') is_used.at(place_of(&text_[at])) = true;
    }
    for (std::size_t place = 0; place < places_.size(); ++place) {
      if (is_used.at(place)) outcome += static_cast<char>('0' + places_.at(place).load());
    }
    if (ignored_.find("," + outcome + ",") == std::string::npos)
      config_.counter(outcome.c_str()).add();
    return "";
  }

 private:
  static constexpr std::size_t step_length = 6;

  static std::size_t place_of(const char* step) { return static_cast<std::size_t>(step[1] - '0'); }

  /// What it read, or -1.
  int run(const char* step) {
    constexpr std::array at_place{&Program::run_at<0>, &Program::run_at<1>, &Program::run_at<2>,
                                  &Program::run_at<3>};
    return (this->*at_place.at(place_of(step)))(step);
  }

  /// Each place has its own instructions, or their addresses would seem to depend on earlier loads.
  template <std::size_t Place>
  int run_at(const char* step) {
    std::atomic<int>& place = std::get<Place>(places_);
    int expected = step[2] - '0';
    const int value = step[3] - '0';
    const auto order = static_cast<std::memory_order>(step[4] - '0');
    const auto failure_order = static_cast<std::memory_order>(step[5] - '0');
    switch (step[0]) {
      case 'l': return place.load(order);
      case 'u': return place.exchange(value, order);
      case 'c':
        place.compare_exchange_strong(expected, value, order, failure_order);
        return expected;
      case 's': place.store(value, order); return -1;
      default: std::atomic_thread_fence(order); return -1;
    }
  }

  hindsight::Config config_;
  std::string text_;
  std::string ignored_;
  std::array<std::atomic<int>, 4> places_{};
  std::array<std::array<char, 16>, 4> results_{};
};

}  // namespace weak_litmus

HINDSIGHT_SET(weak_litmus::Program, "weak-litmus");
