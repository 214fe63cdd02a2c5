#include "harness/worker/executors/team.hpp"

#include "harness/worker/base/control.hpp"

namespace hindsight {

using namespace std::chrono_literals;

Team::Team(std::uint32_t cores, bool persists, Work enter, Work leave)
    : cores_(cores), persists_(persists), enter_(std::move(enter)), leave_(std::move(leave)) {}

Team::~Team() {
  work_ = nullptr;
  for (Member& member : members_) {
    if (!member.thread.joinable()) continue;
    member.go.add(1);
    member.thread.join();
  }
}

void Team::grow_to(std::uint32_t threads) {
  while (members_.size() + 1 < threads) {
    const std::uint32_t entered = done_.get() + 1;
    Member& member = members_.emplace_back();
    const auto thread = static_cast<std::uint32_t>(members_.size());
    const std::chrono::nanoseconds spin = spin_time(threads);
    member.thread = std::thread([this, &member, thread, spin] { serve(member, thread, spin); });
    done_.wait_for(entered, spin);
  }
}

/// Spinning saves a wake-up, but only if it keeps no other thread from a core.
std::chrono::nanoseconds Team::spin_time(std::uint32_t threads) const {
  return threads <= cores_ ? 100us : 0us;
}

void Team::run(std::uint32_t threads, const Work& work) {
  work_ = &work;
  threads_ = threads;
  const std::uint32_t all_done = done_.get() + threads - 1;
  for (std::uint32_t thread = 1; thread < threads; ++thread) members_[thread - 1].go.add(1);
  work(0);
  done_.wait_for(all_done, spin_time(threads));
}

void Team::serve(Member& member, std::uint32_t thread, std::chrono::nanoseconds spin) {
  in_harness = true;
  enter_(thread);
  done_.add(1);
  for (std::uint32_t turn = 1; persists_ || turn == 1; ++turn) {
    member.go.wait_for(turn, spin);
    if (work_ == nullptr) break;
    spin = spin_time(threads_);
    (*work_)(thread);
    done_.add(1);
  }
  leave_(thread);
}

}  // namespace hindsight
