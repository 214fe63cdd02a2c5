// Child processes, started without a shell.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace hindsight {

struct Launch {
  std::vector<std::string> arguments;    ///< The first is looked up on PATH.
  std::filesystem::path directory;       ///< Empty for ours.
  std::vector<std::string> environment;  ///< NAME=VALUE, replacing what we have under that name.
  /// Ours, which become the child's 1, 2, 3 and so on. Its input is /dev/null.
  std::vector<int> descriptors;
  bool fixed_addresses = false;     ///< No address randomisation, if the system allows that.
  bool deaf_to_interrupts = false;  ///< So that Ctrl-C reaches us alone.
};

/// How a process ended.
struct ExitStatus {
  int code = 0;
  int signal = 0;  ///< 0 if it exited.

  [[nodiscard]] bool succeeded() const { return code == 0 && signal == 0; }
};

/// Killed when destroyed, if still running.
class Process {
 public:
  /// Throws std::system_error if it cannot be started.
  explicit Process(const Launch& launch);
  /// Takes charge of a child that is running already.
  explicit Process(pid_t child) : id_(child) {}
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { kill(); }

  [[nodiscard]] pid_t id() const { return id_; }
  /// Empty while it runs.
  std::optional<ExitStatus> poll();
  ExitStatus wait();
  /// Returns once it has ended.
  void kill();

 private:
  void reap(int options);

  pid_t id_ = 0;
  std::optional<ExitStatus> status_;
};

/// Whether a process that is launched with `fixed_addresses` gets them. A seccomp filter can forbid
/// that, as Docker's default one does.
bool can_fix_addresses();

/// Keeps our standard input and our directory. Returns only by throwing.
[[noreturn]] void replace_this_process(const Launch& launch);

struct Captured {
  ExitStatus status;
  std::string output;
  std::string errors;
};

/// Runs `launch` to its end. Its descriptors are set here.
Captured run_captured(Launch launch);

/// The file that starting `program` would run, or an empty path.
std::filesystem::path find_program(const std::string& program);

/// The value of an environment variable, unless it is unset or empty.
std::optional<std::string> environment_value(const char* name);

}  // namespace hindsight
