#include "harness/common/system/janitor.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <array>

namespace hindsight {
namespace {

/// The hooked worker makes rdtsc trap. A child would inherit that, and die in the dynamic loader.
class RealCycleCounter {
 public:
  RealCycleCounter() {
    if (prctl(PR_GET_TSC, &before_) == 0 && is_trapped()) prctl(PR_SET_TSC, PR_TSC_ENABLE);
  }
  RealCycleCounter(const RealCycleCounter&) = delete;
  RealCycleCounter& operator=(const RealCycleCounter&) = delete;
  ~RealCycleCounter() {
    if (is_trapped()) prctl(PR_SET_TSC, PR_TSC_SIGSEGV);
  }

 private:
  [[nodiscard]] bool is_trapped() const { return before_ == PR_TSC_SIGSEGV; }

  int before_ = PR_TSC_ENABLE;
};

/// In a session of its own, and with none of our environment, which may preload a sanitizer.
void start_apart(const char* script, const char* argument, int input) {
  posix_spawn_file_actions_t actions{};
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawnattr_t attributes{};
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

  const std::array<const char*, 6> arguments{"sh", "-c", script, "hindsight-janitor", argument};
  const std::array<char*, 1> no_environment{};
  const RealCycleCounter real;
  posix_spawn(nullptr, "/bin/sh", &actions, &attributes, const_cast<char**>(arguments.data()),
              no_environment.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
}

}  // namespace

void remove_after_this_process(const std::filesystem::path& folder) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  // Nothing is written and we never close the other end, so the read returns when we are gone.
  start_apart(R"(read -r _; command -p rm -rf -- "$1")", folder.c_str(), ends[0]);
  close(ends[0]);
}

}  // namespace hindsight
