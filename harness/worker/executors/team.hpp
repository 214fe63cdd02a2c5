// The real threads of a round.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <thread>

#include "harness/worker/base/waiting.hpp"

namespace hindsight {

/// Thread 0 is the caller, so two threads on two cores leave no third one waiting for a core.
class Team {
 public:
  using Work = std::function<void(std::uint32_t thread)>;

  /// `enter` and `leave` run on each added thread, first and last. Unless the team `persists`, it
  /// serves one `run` of all its threads, and each ends as soon as its work is done.
  Team(std::uint32_t cores, bool persists, Work enter, Work leave);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  /// Throws std::system_error if a thread cannot be started.
  void grow_to(std::uint32_t threads);

  [[nodiscard]] std::size_t added_threads() const { return members_.size(); }

  /// Runs `work` on threads 0 to `threads` - 1, which must exist, and waits for them all.
  void run(std::uint32_t threads, const Work& work);

 private:
  struct Member {
    Signal go;
    std::thread thread;
  };

  void serve(Member& member, std::uint32_t thread, std::chrono::nanoseconds spin);
  [[nodiscard]] std::chrono::nanoseconds spin_time(std::uint32_t threads) const;

  std::uint32_t cores_;
  bool persists_;
  Work enter_;
  Work leave_;
  std::deque<Member> members_;  // threads 1 and up

  // Written by thread 0 while the others wait.
  const Work* work_ = nullptr;  // null tells them to leave
  std::uint32_t threads_ = 0;
  Signal done_;
};

}  // namespace hindsight
