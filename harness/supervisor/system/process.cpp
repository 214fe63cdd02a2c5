#include "harness/supervisor/system/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/personality.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <sstream>

#include "checkers/base/text.hpp"
#include "harness/common/system/descriptor.hpp"
#include "harness/common/system/files.hpp"

namespace hindsight {
namespace {

std::vector<char*> pointers_to(std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (std::string& text : strings) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> environment_with(const std::vector<std::string>& changes) {
  std::vector<std::string> entries = changes;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    const std::string_view prefix = text.substr(0, text.find('=') + 1);
    const auto replaces = [&](const std::string& change) { return change.starts_with(prefix); };
    if (std::none_of(changes.begin(), changes.end(), replaces)) entries.emplace_back(text);
  }
  return entries;
}

/// Copies the descriptors to numbers above those that the child will have them at. Otherwise moving
/// one into place could close another that is yet to be moved.
std::vector<Descriptor> copies_out_of_the_way(const std::vector<int>& descriptors) {
  std::vector<Descriptor> copies;
  copies.reserve(descriptors.size());
  for (const int descriptor : descriptors) {
    copies.emplace_back(
        fcntl(descriptor, F_DUPFD_CLOEXEC, static_cast<int>(descriptors.size()) + 1));
  }
  return copies;
}

class SpawnSettings {
 public:
  explicit SpawnSettings(const Launch& launch)
      : copies_(copies_out_of_the_way(launch.descriptors)) {
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    int target = 0;
    for (const Descriptor& copy : copies_)
      posix_spawn_file_actions_adddup2(&actions, copy.get(), ++target);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!launch.directory.empty()) {
      posix_spawn_file_actions_addchdir_np(&actions, launch.directory.c_str());
    }
    sigset_t blocked;
    sigemptyset(&blocked);
    if (launch.deaf_to_interrupts) {
      for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&blocked, signal);
    }
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  }
  SpawnSettings(const SpawnSettings&) = delete;
  SpawnSettings& operator=(const SpawnSettings&) = delete;
  ~SpawnSettings() {
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
  }

  posix_spawn_file_actions_t actions{};
  posix_spawnattr_t attributes{};

 private:
  std::vector<Descriptor> copies_;
};

constexpr unsigned query_personality = 0xFFFF'FFFFU;

/// Turns address randomisation off for the programs that this thread starts while it lives. They
/// inherit that with the thread's personality.
class FixedAddresses {
 public:
  explicit FixedAddresses(bool wanted) : before_(wanted ? personality(query_personality) : -1) {
    if (before_ != -1) personality(static_cast<unsigned>(before_) | ADDR_NO_RANDOMIZE);
  }
  FixedAddresses(const FixedAddresses&) = delete;
  FixedAddresses& operator=(const FixedAddresses&) = delete;
  ~FixedAddresses() {
    if (before_ != -1) personality(static_cast<unsigned>(before_));
  }

 private:
  int before_;
};

}  // namespace

Process::Process(const Launch& launch) {
  const SpawnSettings settings(launch);
  const FixedAddresses addresses(launch.fixed_addresses);
  std::vector<std::string> arguments = launch.arguments;
  std::vector<std::string> environment = environment_with(launch.environment);
  errno = posix_spawnp(&id_, arguments.front().c_str(), &settings.actions, &settings.attributes,
                       pointers_to(arguments).data(), pointers_to(environment).data());
  if (errno != 0) throw_system_error("cannot start " + printable(arguments.front()));
}

void Process::reap(int options) {
  if (status_) return;
  int raw = 0;
  pid_t reaped = 0;
  do {
    reaped = waitpid(id_, &raw, options);
  } while (reaped < 0 && errno == EINTR);
  if (reaped == 0) return;
  if (reaped < 0) {
    status_ = {.code = -1};
  } else {
    status_ = WIFSIGNALED(raw) ? ExitStatus{.signal = WTERMSIG(raw)} : ExitStatus{WEXITSTATUS(raw)};
  }
}

std::optional<ExitStatus> Process::poll() {
  reap(WNOHANG);
  return status_;
}

ExitStatus Process::wait() {
  reap(0);
  return *status_;
}

void Process::kill() {
  if (!status_) ::kill(id_, SIGKILL);
  reap(0);
}

bool can_fix_addresses() {
  if (read_file("/proc/sys/kernel/randomize_va_space") == "0\n") return true;
  const FixedAddresses trial(true);
  const int persona = personality(query_personality);
  return persona != -1 && (static_cast<unsigned>(persona) & ADDR_NO_RANDOMIZE) != 0;
}

void replace_this_process(const Launch& launch) {
  const FixedAddresses addresses(launch.fixed_addresses);
  int target = 0;
  for (const Descriptor& copy : copies_out_of_the_way(launch.descriptors))
    dup2(copy.get(), ++target);
  std::vector<std::string> arguments = launch.arguments;
  std::vector<std::string> environment = environment_with(launch.environment);
  execvpe(arguments.front().c_str(), pointers_to(arguments).data(),
          pointers_to(environment).data());
  throw_system_error("cannot start " + printable(arguments.front()));
}

Captured run_captured(Launch launch) {
  const Descriptor output = make_memory_file("output");
  const Descriptor errors = make_memory_file("errors");
  launch.descriptors = {output.get(), errors.get()};
  const ExitStatus status = Process(launch).wait();
  return {status, contents_of(output), contents_of(errors)};
}

std::filesystem::path find_program(const std::string& program) {
  const auto runnable = [](const std::filesystem::path& path) {
    std::error_code ignored;
    return std::filesystem::is_regular_file(path, ignored) && access(path.c_str(), X_OK) == 0;
  };
  if (program.find('/') != std::string::npos) {
    return runnable(program) ? std::filesystem::absolute(program) : "";
  }
  std::istringstream folders(environment_value("PATH").value_or("/usr/bin:/bin"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::filesystem::path candidate = std::filesystem::path(folder) / program;
    if (runnable(candidate)) return std::filesystem::absolute(candidate);
  }
  return {};
}

std::optional<std::string> environment_value(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

}  // namespace hindsight
