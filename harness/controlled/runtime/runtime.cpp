#include "harness/controlled/runtime/runtime.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "harness/controlled/runtime/signals.hpp"
#include "harness/controlled/scheduler/hosts.hpp"
#include "harness/controlled/scheduler/standstill.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {

Runtime runtime;

void Runtime::start(const Board& board, const Job& job, std::function<void()> body) {
  board_ = &board;
  explain_ = job.explain;
  tracing_ = job.explain && !job.foreground;
  has_suppressions_ = !job.detectors.suppressions.empty();
  stacks_.emplace(board);
  first_task_ = &threads.make_first_task();
  world.set_rules(job.schedule.style.rules);
  processors.start(job.schedule.style.rules);
  Heap::claim_memory();
  libraries_.take_new();  // the worker's own
  reporter_.emplace(board, *stacks_, explain_);
  freed_.attach(*reporter_, job.detectors.use_after_free);
  if (job.detectors.races) races_ = std::make_unique<RaceDetector>(*reporter_, job);
  ending_hooks.is_past_stack = [](const void* address) {
    return Range{runtime.scheduler.running().stack.start - stack_guard, stack_guard}.holds(address);
  };
  if (explain_)
    ending_hooks.record_stack = [] {
      const Task& task = runtime.scheduler.running();
      if (task.live) (*runtime.board_)->task_stacks.at(task.id) = runtime.record_stack();
    };
  start_host(*first_task_, [this, &job, body = std::move(body)] {
    const Vehicle::Entry entry = [](Task& task) { runtime.threads.run(task); };
    if (!job.portable) vehicle_ = make_fiber_vehicle(entry);
    if (vehicle_ == nullptr) vehicle_ = make_thread_vehicle(entry);
    scheduler.attach(*board_, *vehicle_, world, *this, job.detectors.lock_free);
    threads.attach(scheduler, *vehicle_, snapshot_, races_.get());
    scheduler.start_round(*first_task_, nullptr, {}, 0, false);
    listen_for_stalls();
    if (!job.foreground) mend_deliberate_faults();  // a debugger would stop at each
    body();
  });
}

void Runtime::run_before_rounds(const std::function<void()>& action) {
  const ControlScope structure(first_task_);
  action();
}

void Runtime::save_new_memory(bool keep_thread_locals) {
  const std::vector<dl_phdr_info> libraries = libraries_.take_new();
  const std::array<Range, 2> allocated = heap.take_new_lasting_memory();
  std::vector<Range> memory(allocated.begin(), allocated.end());
  for (const dl_phdr_info& library : libraries)
    std::ranges::copy(variables_of(library), std::back_inserter(memory));
  protections_.lift(memory);
  for (const dl_phdr_info& library : libraries) {
    snapshot_.save_library(library, keep_thread_locals);
    if (races_ != nullptr) races_->note_library(library);
  }
  for (const Range& range : allocated) snapshot_.save(range);
  protections_.reapply(memory);
}

std::vector<Range> Runtime::restored_memory() const {
  std::vector<Range> memory = snapshot_.ranges();
  for (const Range& range : heap.round_memory()) memory.push_back(range);
  return memory;
}

void Runtime::note_protection(Range pages, int protection) {
  const Uncontrolled harness;
  protections_.note(pages, protection, heap.is_lasting());
}

void Runtime::save_state() {
  save_new_memory(true);
  // It sets up its locales, among other things, at their first use, and that takes steps.
  for (const dl_phdr_info& library : loaded_libraries()) {
    if (is_cxx_library(library)) snapshot_.save_shared_library(library);
  }
  threads.save_state();
  heap.set_lasting(false);
  state_saved_ = true;
  // Reads the debug information now, not while the budget runs and the watchdog waits.
  if (explain_ || has_suppressions_) stacks_->read_stack();
}

void Runtime::load_library(Task& task, const std::function<void()>& load) {
  if (heap.set_lasting(true)) return load();
  scheduler.unobserved(task, load);
  const Uncontrolled harness;
  heap.set_lasting(false);
  as_harness([&] { save_new_memory(false); });
}

void Runtime::start_round(Strategy* strategy, RoundStyle style, std::uint64_t seed) {
  const std::vector<Range> guarded = protections_.any() ? restored_memory() : std::vector<Range>{};
  protections_.lift(guarded);
  snapshot_.restore();
  freed_.start_round(heap.round_memory().front());
  if (races_ != nullptr) races_->start_round();
  heap.start_round(style.reuse_memory);
  if (!guarded.empty()) protections_.start_round(guarded);
  world.start_round(seed, style.rules);
  processors.start_round(seed, style.rules);
  sampling_ = Random(seed, 4);
  scheduler.start_round(*first_task_, strategy, style, seed, explain_);
  threads.start_round();
}

std::uint32_t Runtime::record_stack() {
  const Uncontrolled harness;
  return explain_ && state_saved_ ? stacks_->record_stack() : 0;
}

void* Runtime::allocate(Task& task, std::size_t size, std::size_t alignment, bool zeroed,
                        const void* pc) {
  void* block = heap.allocate(size, alignment, zeroed);
  if (block == nullptr || heap.is_lasting()) return block;
  freed_.note_allocation(task.id, {EventKind::allocate, block, size, pc});
  if (tracing_ && (*board_)->allocations < (*board_)->size.allocations) {  // a trace names blocks
    board_->add_allocation({range_of(block, size).start, size,
                            static_cast<std::uint32_t>((*board_)->events.get()), record_stack()});
  }
  return block;
}

void Runtime::free(Task& task, void* block, const void* pc) {
  const MemoryAccess whole{EventKind::free, block, BlockHeader::of(block).size, pc};
  if (!heap.release(block)) freed_.report(Ending::double_free, task.id, whole);
  if (heap.is_lasting()) return;
  if (RaceDetector* detector = races()) detector->note_free(task.id, whole);
  freed_.note_free(task.id, whole);
}

void Runtime::check_library_access(const Task& task, const MemoryAccess& access) {
  freed_.check(task.id, access);
  if (RaceDetector* detector = races()) detector->check_library_access(task.id, access);
}

void Runtime::count_detectors_coverage() {
  Tally& tally = (*board_)->tally;
  if (races_ != nullptr) tally.accesses_checked.add(races_->take_accesses_checked());
  tally.suspensions.add(scheduler.passed_a_suspension() ? 1 : 0);
}

bool Runtime::has_lock_cycle() {
  return hindsight::has_lock_cycle(threads.tasks_of_round());
}

void Runtime::sample_state(const Task& task) {
  if (!state_saved_) return;
  std::vector<Range> memory = restored_memory();
  std::ranges::copy(snapshot_.thread_local_ranges(), std::back_inserter(memory));
  memory = protections_.readable_parts(memory);
  std::size_t bytes = 0;
  for (const Range& range : memory) bytes += range.size;
  // The more there is to fingerprint, the less often, so that slow work is not slowed much further.
  if (bytes > 64 * mebibyte || !sampling_.one_in(1 + bytes / (64 * kibibyte))) return;
  // Work could be counted in a page that is unreadable between its uses.
  livelock_.sample(task, memory, world.uses() + processors.uses() + protections_.changes());
}

void Runtime::report_standstill(bool livelock) {
  if (!state_saved_) report_unsupported("waits for another thread while it loads");
  if (has_foreign_threads())
    report_unsupported("waits for a thread that pthread_create did not start");
  const std::vector<Task*> tasks = threads.tasks_of_round();
  const bool cycle = has_lock_cycle();
  if (cycle) (*board_)->has_suspended_task = false;  // they would be stuck with it running too
  const bool deadlock = !livelock || cycle;
  end_worker(deadlock ? Ending::deadlock : Ending::livelock, describe_standstill(tasks, *board_));
}

void Runtime::report_unsupported(std::string_view deed) {
  const Uncontrolled harness;
  end_worker(Ending::uncontrollable, fmt::format("it {}{}", deed, at_place(stacks_->read_stack())));
}

void Runtime::report_unrepeatable(const Event* near) {
  const std::string place = near != nullptr ? at_place(stacks_->frames_at(near->pc)) : "";
  end_worker(Ending::uncontrollable,
             "it is not repeatable: one schedule ran twice and went two ways" + place);
}

void Runtime::on_stall(std::uintptr_t interrupted) {
  const bool in_structure = controlled_task != nullptr;
  const Uncontrolled harness;
  const pid_t carrier = vehicle_->carrier_of(scheduler.running());
  if (gettid() != carrier) {
    tgkill(getpid(), carrier, stall_signal);
    return;
  }
  // If no other thread could run, then keeping them waiting is not what holds this one up.
  const bool may_wait_for_us =
      scheduler.others_could_run() || (!state_saved_ && threads.has_lasting_threads());
  if (!in_structure || !may_wait_for_us) return;
  const std::string call = stacks_->library_call_at(interrupted);
  report_unsupported(call.empty()
                         ? "spins or computes where the scheduler cannot see"
                         : fmt::format("blocks where the scheduler cannot see, in {}()", call));
}

}  // namespace hindsight
