// Records the calls that a test's threads make on one object, for hindsight::check.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace hindsight {

/// A precedes B only if A.returned < B.called, so equal times overlap.
template <class Input, class Output>
struct RecordedCall {
  Input input;
  /// Empty if the call never returned. It may then take effect at any later time, or never.
  std::optional<Output> output;
  std::int64_t called = 0;
  std::int64_t returned = 0;
};

/// Thread-safe, and takes no lock. Its clock is a shared counter, so the times are always sound.
/// That counter also orders memory between calls, which can hide a missing fence in the object.
template <class Input, class Output>
class Recorder {
 public:
  Recorder() = default;
  Recorder(const Recorder&) = delete;
  Recorder& operator=(const Recorder&) = delete;
  ~Recorder() {
    for (Node* node = newest_.load(); node != nullptr;) delete std::exchange(node, node->older);
  }

  /// Runs `perform()` and gives its result. If it throws, the call is left as never returned.
  template <class Perform>
  Output record(Input input, Perform&& perform) {
    auto* node = new Node{std::move(input), std::nullopt, newest_.load()};
    while (!newest_.compare_exchange_weak(node->older, node)) {
    }
    node->called.store(++clock_);
    Output output = std::forward<Perform>(perform)();
    const std::int64_t returned = ++clock_;
    node->output = output;
    node->returned.store(returned);
    return output;
  }

  /// The calls so far, in the order that they were made. Those still running have not returned.
  [[nodiscard]] std::vector<RecordedCall<Input, Output>> history() const {
    // A call that returns after this moment may have seen one that starts too late to be listed.
    const std::int64_t now = clock_.load();
    std::vector<RecordedCall<Input, Output>> calls;
    for (const Node* node = newest_.load(); node != nullptr; node = node->older) {
      const std::int64_t called = node->called.load();
      const std::int64_t returned = node->returned.load();
      if (called == 0 || called > now) continue;
      const bool is_done = returned != 0 && returned <= now;
      calls.push_back(
          {node->input, is_done ? node->output : std::nullopt, called, is_done ? returned : 0});
    }
    std::sort(calls.begin(), calls.end(),
              [](const auto& a, const auto& b) { return a.called < b.called; });
    return calls;
  }

 private:
  struct Node {
    Input input;
    std::optional<Output> output;
    Node* older;
    std::atomic<std::int64_t> called{0};
    std::atomic<std::int64_t> returned{0};
  };

  std::atomic<Node*> newest_{nullptr};
  std::atomic<std::int64_t> clock_{0};
};

}  // namespace hindsight
