#include "harness/supervisor/system/forked.hpp"

#include <poll.h>
#include <sys/prctl.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <vector>

namespace hindsight {

Forked::Forked(const std::function<std::string()>& work) : process_(start(work)) {}

pid_t Forked::start(const std::function<std::string()>& work) {
  auto [ours, theirs] = make_pipe();
  lifeline_ = std::move(ours);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw_system_error("cannot start a process");
  if (child > 0) return child;

  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(EXIT_FAILURE);  // the parent died before that was set
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) dup2(printed_.get(), standard);
  // Neither an exception nor exit() may reach the destructors of what the parent owns.
  const auto answer = [&]() noexcept { return write_all(returned_.get(), work()); };
  _exit(answer() ? EXIT_SUCCESS : EXIT_FAILURE);
}

void Forked::await_any(std::span<const Forked* const> copies, std::chrono::milliseconds longest) {
  std::vector<pollfd> lifelines;
  for (const Forked* copy : copies) lifelines.push_back({copy->lifeline_.get(), POLLIN, 0});
  poll(lifelines.data(), lifelines.size(), static_cast<int>(longest.count()));
}

bool Forked::has_ended() const {
  pollfd lifeline{lifeline_.get(), POLLIN, 0};
  return poll(&lifeline, 1, 0) > 0;
}

void Forked::interrupt() const {
  kill(process_.id(), SIGTERM);
}

Captured Forked::finish() {
  const ExitStatus status = process_.wait();
  return {status, contents_of(returned_), contents_of(printed_)};
}

}  // namespace hindsight
