// A function that runs in a copy of this process.
#pragma once

#include <chrono>
#include <functional>
#include <span>
#include <string>

#include "harness/common/system/descriptor.hpp"
#include "harness/supervisor/system/process.hpp"

namespace hindsight {

/// Only for a process that has one thread. The copy gets SIGTERM if we die, so that it can tidy up,
/// and is killed if this is destroyed first.
class Forked {
 public:
  /// `work` must not throw. Throws std::system_error if there can be no copy.
  explicit Forked(const std::function<std::string()>& work);

  /// Sleeps until one of `copies` has ended or a signal arrives, or for `longest`.
  static void await_any(std::span<const Forked* const> copies, std::chrono::milliseconds longest);

  [[nodiscard]] bool has_ended() const;
  /// Sends it SIGTERM. Not after `finish`.
  void interrupt() const;

  /// Waits for its end. The output is what `work` returned, and the errors are all that it printed.
  Captured finish();

 private:
  pid_t start(const std::function<std::string()>& work);

  Descriptor returned_ = make_memory_file("returned");
  Descriptor printed_ = make_memory_file("printed");
  Descriptor lifeline_;  // a pipe whose other end only the copy holds
  Process process_;      // last, since start() uses the others
};

}  // namespace hindsight
