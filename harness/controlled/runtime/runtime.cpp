#include "harness/controlled/runtime/runtime.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "harness/controlled/scheduler/hosts.hpp"
#include "harness/controlled/scheduler/standstill.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {

Runtime runtime;

void Runtime::start(SharedRecord& shared, const WorkerJob& job, std::function<void()> body) {
  shared_ = &shared;
  explain_ = job.explain;
  may_rewrite_code_ = !job.detectors.races;  // which looks for those instructions in the code
  stacks_.emplace(shared);
  if (job.explain && !job.foreground) tracer_.emplace(shared, *stacks_, dispatcher, memory);
  first_task_ = &threads.make_first_task();
  processors.start();
  Heap::claim_memory();
  libraries_.take_new();  // the worker's own
  reporter_.emplace(shared, *stacks_, explain_);
  as_harness([&] { monitor.attach(job, *reporter_, tracer_ ? &*tracer_ : nullptr); });
  ending_hooks.is_past_stack = [](const void* address) {
    return Range{runtime.dispatcher.running().stack.start - stack_guard, stack_guard}.holds(
        address);
  };
  if (explain_)
    ending_hooks.record_stack = [] {
      const Task& task = runtime.dispatcher.running();
      if (task.live) runtime.shared_->trace().set_stack_of(task.id, runtime.record_stack());
    };
  start_host(*first_task_, [this, &job, body = std::move(body)] {
    const ContextSwitch::Entry entry = [](Task& task) { runtime.threads.run(task); };
    if (!job.portable) context_switch_ = make_fiber_switch(entry);
    if (context_switch_ == nullptr) context_switch_ = make_thread_switch(entry);
    dispatcher.attach(*shared_, *context_switch_, job.detectors.lock_free, explain_);
    threads.attach(dispatcher, *context_switch_, memory.snapshot(), monitor);
    dispatcher.start_round(*first_task_, nullptr, {}, 0);
    handle_runtime_signals();
    if (!job.foreground) trap_cycle_counter();  // a debugger would stop at each
    body();
  });
}

void Runtime::run_before_rounds(const std::function<void()>& action) {
  const ControlScope structure(first_task_);
  action();
}

void Runtime::save_new_memory(bool keep_thread_locals) {
  const std::vector<dl_phdr_info> libraries = libraries_.take_new();
  if (!libraries.empty()) memory.drop_checkpoint();
  memory.save(libraries, keep_thread_locals);
  for (const dl_phdr_info& library : libraries) monitor.coverage().note_library(library);
  if (monitor.order() == nullptr) return;
  for (const dl_phdr_info& library : libraries) monitor.order()->note_library(library);
  if (!libraries.empty()) monitor.look_for_hidden_ordering(*reporter_);
}

void Runtime::before_mapping_change(Range pages) {
  dispatcher.log().finish_pending_write();
  monitor.settle();  // the kernel interrupts the other cores, and some code counts on that
  const Uncontrolled harness;
  memory.prepare_to_change(pages);
}

void Runtime::unmap(const Task& task, Range pages, const void* pc) {
  monitor.note_unmapping(task, {EventKind::free, pages.data(), pages.size, pc});
  dispatcher.log().finish_pending_write();
  monitor.settle();
  const Uncontrolled harness;
  memory.unmap(pages);
}

bool Runtime::mend_fault(const MemoryAccess& access) {
  const void* const address = access.range.data();
  if (mapped_pages.holds(address) &&
      memory.protections().at(address).kind == PageState::Kind::unmapped) {
    if (controlled_task != nullptr) monitor.report_unmapped(*controlled_task, access);
    return false;
  }
  return memory.mend_fault(address) ||
         (monitor.order() != nullptr && monitor.order()->mend_fault(address));
}

void Runtime::set_signal_action(std::size_t index, const struct sigaction& action) {
  signal_actions.at(index) = action;
  if (heap.is_persistent()) first_signal_actions_.at(index) = action;
  if (runtime_signals.at(index) == SIGSEGV) leave_signal_stack();
}

void Runtime::save_state() {
  save_new_memory(true);
  threads.save_state();
  heap.set_persistent(false);
  state_saved_ = true;
}

void Runtime::load_library(Task& task, const std::function<void()>& load) {
  if (heap.set_persistent(true)) return load();
  dispatcher.unobserved(task, load);
  const Uncontrolled harness;
  heap.set_persistent(false);
  as_harness([&] { save_new_memory(false); });
}

void Runtime::start_round(Strategy* strategy, RoundStyle style, std::uint64_t seed) {
  memory.drop_checkpoint();
  if (leftovers.any()) leftovers.clear_away();
  monitor.start_round(heap.round_memory().front());
  memory.start_round(style.reuse_memory);
  world.start_round(seed);
  processors.start_round(seed);
  signal_actions = first_signal_actions_;
  start_threads(strategy, style, seed);
}

bool Runtime::take_checkpoint() {
  if (!threads.has_been_alone() || leftovers.any() || !monitor.can_rewind()) return false;
  checkpoint_ = {world, processors, threads.save_alone(), signal_actions};
  return memory.take_checkpoint(HeapChecker::marks_of(heap.round_memory().front()));
}

std::size_t Runtime::start_round_at_checkpoint(Strategy* strategy, RoundStyle style,
                                               std::uint64_t seed, bool is_new_scenario) {
  leftovers.clear_away();
  monitor.start_round(memory.blocks_since_checkpoint());
  world = checkpoint_.world;
  processors = checkpoint_.processors;
  signal_actions = checkpoint_.signal_actions;
  start_threads(strategy, style, seed);
  threads.restore_alone(checkpoint_.thread);
  return memory.rewind(is_new_scenario);  // last, since starting thread 0 resets its thread-locals
}

void Runtime::start_threads(Strategy* strategy, RoundStyle style, std::uint64_t seed) {
  assembly_.set_enabled(style.assembly_steps && may_rewrite_code_);
  sampling_ = Random(seed, 4);
  dispatcher.start_round(*first_task_, strategy, style, seed);
  threads.start_round();
}

std::uint32_t Runtime::record_stack() {
  if (!explain_ || !state_saved_) return 0;
  const Uncontrolled harness;
  return stacks_->record_stack();
}

const Frame* Runtime::library_frame(std::string_view file_ending) {
  if (!explain_) return nullptr;
  const Uncontrolled harness;
  return stacks_->frame_in(StackReader::unwind(), file_ending);
}

void* Runtime::allocate(Task& task, std::size_t size, std::size_t alignment, bool zeroed,
                        const void* pc) {
  void* block = heap.allocate(size, alignment, zeroed);
  if (block == nullptr) return block;
  const MemoryAccess whole{EventKind::allocate, block, size, pc};
  if (heap.is_persistent()) {
    monitor.note_persistent_block(task, whole);
    return block;
  }
  monitor.note_allocation(task, whole);
  if (tracer_ && shared_->trace().has_room_for_allocation()) {  // a trace names blocks
    const std::uint32_t stack = record_stack();
    shared_->trace().add_allocation(
        {range_of(block, size).start, size, shared_->trace().now().events, stack});
    tracer_->note_allocation(range_of(block, size), stack);
  }
  return block;
}

void Runtime::free(Task& task, void* block, const void* pc) {
  const MemoryAccess whole{EventKind::free, block, BlockHeader::of(block).size, pc};
  if (!heap.release(block)) monitor.report_double_free(task, whole);
  if (!heap.is_persistent()) monitor.note_allocation(task, whole);
}

bool Runtime::has_lock_cycle() {
  return hindsight::has_lock_cycle(threads.tasks_of_round());
}

void Runtime::sample_state(const Task& task) {
  if (!state_saved_) return;
  const std::vector<Range> readable = memory.readable();
  std::size_t bytes = 0;
  for (const Range& range : readable) bytes += range.size;
  // The more there is to fingerprint, the less often, so that slow work is not slowed much further.
  if (bytes > 64 * mebibyte || !sampling_.one_in(1 + bytes / (64 * kibibyte))) return;
  // Work could be counted in a page that is unreadable between its uses.
  livelock_.sample(task, readable, world.uses() + processors.uses() + memory.protection_changes());
}

void Runtime::report_standstill(bool livelock) {
  if (!state_saved_) report_unsupported("waits for another thread while it loads");
  if (has_foreign_threads())
    report_unsupported("waits for a thread that pthread_create did not start");
  const std::vector<Task*> tasks = threads.tasks_of_round();
  const bool cycle = has_lock_cycle();
  if (cycle)
    shared_->trace().set_suspended(std::nullopt);  // they would be stuck with it running too
  const bool deadlock = !livelock || cycle;
  end_worker(deadlock ? Ending::deadlock : Ending::livelock, describe_standstill(tasks, *shared_));
}

void Runtime::report_unsupported(std::string_view deed) {
  const Uncontrolled harness;
  end_worker(Ending::uncontrollable, fmt::format("it {}{}", deed, at_place(stacks_->read_stack())));
}

void Runtime::report_unrepeatable(const Event* near) {
  const std::string place = near != nullptr ? at_place(stacks_->frames_at(near->pc)) : "";
  end_worker(Ending::uncontrollable,
             "it is not repeatable, as an exhaustive search needs: the same schedule kept going "
             "different ways" +
                 place);
}

void Runtime::on_stall(std::uintptr_t interrupted) {
  const bool in_structure = controlled_task != nullptr;
  const Uncontrolled harness;
  const pid_t carrier = context_switch_->carrier_of(dispatcher.running());
  if (gettid() != carrier) {
    tgkill(getpid(), carrier, stall_signal);
    return;
  }
  // If no other thread could run, then keeping them waiting is not what holds this one up.
  const bool may_wait_for_us =
      dispatcher.others_could_run() || (!state_saved_ && threads.has_persistent_threads());
  if (!in_structure || !may_wait_for_us) return;
  const std::string call = StackReader::library_call_at(interrupted);
  report_unsupported(call.empty()
                         ? "spins or computes where the scheduler cannot see"
                         : fmt::format("blocks where the scheduler cannot see, in {}()", call));
}

}  // namespace hindsight
