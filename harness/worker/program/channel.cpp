#include "harness/worker/program/channel.hpp"

#include "harness/common/system/descriptor.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

[[noreturn]] void lost_supervisor() {
  end_worker(Ending::broken, "the worker lost its connection; did the structure close it?");
}

}  // namespace

WorkerJob receive_job() {
  std::string received;
  while (read_some(worker_channel, received)) {
    if (const auto job = take_job(received)) return *job;
  }
  lost_supervisor();
}

void send(const WorkerMessage& message) {
  if (!write_all(worker_channel, encode(message))) lost_supervisor();
}

void report_undecided_round() {
  send({.undecided = true});
  std::string reply;
  if (!read_some(worker_channel, reply)) lost_supervisor();
}

}  // namespace hindsight
