#include "harness/supervisor/workers/watchdog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

Duration cpu_time_of(pid_t process) {
  clockid_t clock{};
  timespec time{};
  if (clock_getcpuclockid(process, &clock) != 0 || clock_gettime(clock, &time) != 0) return {};
  return std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec);
}

bool every_thread_sleeps(pid_t process) {
  std::error_code error;
  std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", process), error);
  for (; !error && task != std::filesystem::directory_iterator(); task.increment(error)) {
    // The state follows the thread's name, which is in parentheses and may contain some.
    const std::string stat = read_file(task->path() / "stat").value_or("");
    const std::size_t state = stat.rfind(')') + 2;
    if (state >= stat.size() || (stat[state] != 'S' && stat[state] != 'Z')) return false;
  }
  return !error;
}

}  // namespace

std::uint64_t progress_of(const SharedRecord& shared) {
  std::uint64_t hash = 1;
  const auto include = [&](std::uint64_t part) { hash = hash * 0x100000001B3U + part; };
  include(shared.progress().executions.get());
  include(shared.progress().model_calls.get());
  include(static_cast<std::uint64_t>(shared.progress().phase.load()));
  for (const Lane& lane : shared.calls().lanes())
    include(lane.progress.load(std::memory_order_relaxed));
  return hash;
}

Activity observe(pid_t worker, std::uint64_t progress, std::uint64_t last_progress) {
  return {std::chrono::steady_clock::now().time_since_epoch(), cpu_time_of(worker), progress,
          progress == last_progress && every_thread_sleeps(worker)};
}

void Watchdog::note(const Activity& now) {
  const Duration gap = std::min(now.wall_time - last_.wall_time, longest_gap);
  if (now.progress != last_.progress) {
    running_ = asleep_ = {};
  } else if (now.asleep) {
    asleep_ += gap;
  } else {
    running_ += std::clamp(now.cpu_time - last_.cpu_time, Duration{}, gap);
  }
  last_ = now;
}

}  // namespace hindsight
