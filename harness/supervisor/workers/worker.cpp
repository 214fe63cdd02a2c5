#include "harness/supervisor/workers/worker.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>

#include "harness/supervisor/system/interrupts.hpp"
#include "harness/supervisor/system/locations.hpp"
#include "harness/supervisor/workers/diagnosis.hpp"
#include "harness/supervisor/workers/sanitizers.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t output_kept = std::size_t{16} << 10U;
constexpr Duration watch_interval = 10ms;
constexpr Duration longest_unseen = 500ms;  // between two hooks of a controlled round
constexpr Duration allowance_for_stacks = 500ms;
constexpr Duration allowance_for_harness = 5min;
/// To validate or destroy an instance, for each operation that may have left something in it.
constexpr Duration allowance_per_operation = 5us;

void send_all(const Descriptor& socket, std::string_view bytes) {
  // A worker that has died is noticed, with its reason, when it is reaped.
  while (!bytes.empty()) {
    const ssize_t count = send(socket.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
}

/// Reads what is waiting, within reason, and closes `source` at its end.
void drain(Descriptor& source, std::string& bytes) {
  for (int reads = 0; source && reads < 64; ++reads) {
    errno = 0;
    if (read_some(source.get(), bytes)) continue;
    if (errno != EAGAIN) source = {};
    return;
  }
}

const SchedulerKind& scheduler_of(const WorkerJob& job) {
  return *(job.rounds() != nullptr ? job.rounds()->scheduler : schedulers::native);
}

}  // namespace

Worker::Worker(const WorkerJob& job, const SharedRecord& shared, Duration hang_timeout)
    : shared_(shared),
      exit_{.hooked = scheduler_of(job).needs_hooks(), .hang_timeout = hang_timeout},
      controlled_(scheduler_of(job).is_controlled()),
      explaining_(job.rounds() != nullptr && job.rounds()->control.explain),
      hurries_teardown_(job.rounds() != nullptr && job.rounds()->depth.hurries_teardown),
      process_(start(job)) {
  send_all(channel_, encode(job));
  for (const Descriptor* end : {&channel_, &output_}) fcntl(end->get(), F_SETFL, O_NONBLOCK);
}

Process Worker::start(const WorkerJob& job) {
  auto [our_channel, their_channel] = make_channel();
  auto [our_output, their_output] = make_pipe();
  channel_ = std::move(our_channel);
  output_ = std::move(our_output);
  Launch launch = worker_launch(job);
  launch.descriptors = {their_output.get(), their_output.get(), their_channel.get(),
                        shared_.descriptor()};
  launch.environment.push_back(folder_.variable());
  launch.deaf_to_interrupts = true;
  return Process(launch);
}

Launch worker_launch(const WorkerJob& job) {
  const bool hooked = scheduler_of(job).needs_hooks();
  return {
      .arguments = {support_folder() / (hooked ? "hindsight-hooked-worker" : "hindsight-worker"),
                    std::to_string(getpid())},
      .environment = hooked ? std::vector<std::string>{} : sanitizer_environment(job.plugin),
      .fixed_addresses = scheduler_of(job).is_controlled()};
}

void Worker::await_any(std::span<Worker* const> workers, Duration longest) {
  std::vector<pollfd> sources;
  longest = std::min<Duration>(longest, 20ms);
  for (const Worker* worker : workers) {
    sources.push_back({worker->channel_.get(), POLLIN, 0});
    sources.push_back({worker->output_.get(), POLLIN, 0});
    const bool about_to_end = !worker->channel_;
    if (about_to_end) longest = std::min<Duration>(longest, 200us);
  }
  const timespec timeout{0, std::max(longest, Duration{}).count()};
  ppoll(sources.data(), sources.size(), &timeout, nullptr);
}

void Worker::collect() {
  drain(channel_, received_);
  const std::size_t before = exit_.output.size();
  drain(output_, exit_.output);
  exit_.output_bytes += exit_.output.size() - before;
  if (exit_.output.size() > output_kept) exit_.output.erase(0, exit_.output.size() - output_kept);
}

Duration Worker::allowance_in(Phase phase) const {
  if (is_harness_phase(phase)) return shared_.progress().is_in_model() ? 0s : allowance_for_harness;
  const bool walks_instance = phase == Phase::validating || phase == Phase::destroying;
  // On real threads an instance may outlive its round.
  std::size_t operations = controlled_ ? 0 : shared_.calls().capacity();
  for (const Lane& lane : shared_.calls().lanes())
    operations += controlled_ ? shared_.calls().records(lane).size() : 0;
  return (explaining_ ? allowance_for_stacks : 0s) +
         (walks_instance ? allowance_per_operation * static_cast<std::int64_t>(operations) : 0s);
}

void Worker::watch_teardown(Phase phase) {
  // On real threads, a round cannot do without the destructor.
  if (phase != Phase::validating && !(phase == Phase::destroying && controlled_)) return;
  exit_.longest_teardown = std::max(exit_.longest_teardown, watchdog_.running());
  exit_.slow_teardown = hurries_teardown_ && watchdog_.running() > hurried_teardown &&
                        shared_.calls().lanes()[setup_lane].count > most_keys_unasked;
  if (exit_.slow_teardown) process_.kill();
}

void Worker::watch() {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_watch_ < watch_interval) return;
  last_watch_ = now;
  const Phase phase = shared_.progress().phase.load();
  const Duration allowance = allowance_in(phase);
  Activity activity = observe(process_.id(), progress_of(shared_), watchdog_.last_progress());
  watchdog_.note(activity);
  if (!exit_.slow_teardown) watch_teardown(phase);
  activity.progress += shared_.progress().heartbeat.get() + shared_.trace().event_count();
  scheduler_watchdog_.note(activity);
  if (controlled_ &&
      scheduler_watchdog_.stalled() > std::min(longest_unseen, exit_.hang_timeout / 2)) {
    kill(process_.id(), stall_signal);
    scheduler_watchdog_ = {};
    return;
  }
  if (watchdog_.stalled() < exit_.hang_timeout + allowance) return;
  if (process_.poll()) return;  // it has just ended, and a dead thread looks asleep
  exit_.hung = true;
  exit_.hung_asleep = watchdog_.mostly_asleep();
  process_.kill();
}

bool Worker::service() {
  if (!process_.poll()) watch();
  const std::optional<ExitStatus> status = process_.poll();
  collect();
  if (status) exit_.status = *status;
  return !status;
}

void Worker::reply() const {
  send_all(channel_, "k");
}

void Worker::set_frozen(bool is_frozen) const {
  kill(process_.id(), is_frozen ? SIGSTOP : SIGCONT);
}

void Worker::dismiss() {
  exit_.dismissed = !process_.poll();
  process_.kill();
}

Answer ask_worker(const WorkerJob& job, Duration hang_timeout) {
  const SharedRecord shared = SharedRecord::create({});
  Worker worker(job, shared, hang_timeout);
  Worker* const only = &worker;
  while (worker.service()) {
    if (interrupted()) worker.dismiss();
    Worker::await_any({&only, 1}, 1s);
  }
  if (auto message = worker.next_message()) return {.message = std::move(message)};
  const Diagnosis diagnosis = diagnose(worker.exit(), shared);
  std::string problem = worker.exit().dismissed ? "interrupted" : diagnosis.message;
  const bool refused = diagnosis.outcome == Outcome::refused;
  if (!refused && !worker.exit().output.empty()) problem += "\n" + worker.exit().output;
  return {.problem = problem, .refused = refused};
}

}  // namespace hindsight
