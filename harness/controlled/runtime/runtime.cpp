#include "harness/controlled/runtime/runtime.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "harness/controlled/scheduler/hosts.hpp"
#include "harness/controlled/scheduler/standstill.hpp"
#include "harness/controlled/search/parts.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {

Runtime runtime;

void Runtime::start(SharedRecord& shared, const Control& control, bool for_debugger,
                    std::function<void()> body) {
  shared_ = &shared;
  explain_ = control.explain;
  for_debugger_ = for_debugger;
  stacks_.emplace(shared);
  if (control.explain && !for_debugger_) tracer_.emplace(shared, *stacks_, dispatcher, memory);
  first_task = &threads.make_first_task();
  processors.start();
  Heap::claim_memory();
  libraries_.take_new();  // the worker's own
  reporter_.emplace(shared, *stacks_, explain_);
  as_harness([&] { monitor.attach(control, *reporter_, tracer_ ? &*tracer_ : nullptr); });
  ending_hooks.is_past_stack = [](const void* address) {
    return Range{runtime.dispatcher.running().stack.start - stack_guard, stack_guard}.holds(
        address);
  };
  if (explain_)
    ending_hooks.record_stack = [] {
      const Task& task = runtime.dispatcher.running();
      if (task.live) runtime.shared_->trace().set_stack_of(task.id, runtime.record_stack());
    };
  start_host(*first_task, [this, &control, body = std::move(body)] {
    const ContextSwitch::Entry entry = [](Task& task) { runtime.threads.run(task); };
    if (!control.portable) context_switch_ = make_fiber_switch(entry);
    if (context_switch_ == nullptr) context_switch_ = make_thread_switch(entry);
    dispatcher.attach(*shared_, *context_switch_, explain_);
    threads.attach(dispatcher, *context_switch_, memory.snapshot(), monitor);
    dispatcher.start_round(*first_task, nullptr, {}, 0);
    handle_runtime_signals();
    if (!for_debugger_) trap_cycle_counter();
    body();
  });
}

void Runtime::run_before_rounds(const std::function<void()>& action) {
  const ControlScope structure(first_task);
  action();
}

void Runtime::save_new_memory(bool keep_thread_locals) {
  const std::vector<dl_phdr_info> libraries = libraries_.take_new();
  if (!libraries.empty()) memory.drop_checkpoint();
  memory.save(libraries, keep_thread_locals);
  for (const dl_phdr_info& library : libraries) monitor.note_library(library, !for_debugger_);
}

void Runtime::before_mapping_change(Range pages) {
  dispatcher.log().finish_pending_write();
  monitor.settle();  // the kernel interrupts the other cores, and some code counts on that
  const Uncontrolled harness;
  memory.prepare_to_change(pages);
}

void Runtime::unmap(const Task& task, Range pages, const void* pc) {
  monitor.note_unmapping(task, event_at(EventKind::free, pc, pages.data(), pages.size));
  dispatcher.log().finish_pending_write();
  monitor.settle();
  const Uncontrolled harness;
  memory.unmap(pages);
}

bool Runtime::mend_fault(const Event& access) {
  const void* const address = range_of(access).data();
  if (mapped_pages.holds(address) &&
      memory.protections().at(address).kind == PageState::Kind::unmapped) {
    if (controlled_task != nullptr) monitor.report_unmapped(*controlled_task, access);
    return false;
  }
  return memory.mend_fault(address) || monitor.mend_fault(address);
}

void Runtime::set_signal_action(std::size_t index, const struct sigaction& action) {
  signal_actions.at(index) = action;
  if (heap.is_persistent()) first_signal_actions.at(index) = action;
  if (runtime_signals.at(index) == SIGSEGV) leave_signal_stack();
}

void Runtime::save_state() {
  save_new_memory(true);
  threads.save_state();
  monitor.note_loaded();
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
  Event whole = event_at(EventKind::allocate, pc, block, size);
  whole.task = task.id;
  if (heap.is_persistent()) {
    monitor.heap().note_allocation(whole);  // it is there in every round
    return block;
  }
  monitor.note_block(task, whole);
  if (tracer_ && shared_->trace().has_room_for_allocation()) {  // a trace names blocks
    const std::uint32_t stack = record_stack();
    shared_->trace().add_allocation(
        {range_of(block, size).start, size, shared_->trace().now().events, stack});
    tracer_->note_allocation(range_of(block, size), stack);
  }
  return block;
}

void Runtime::free(Task& task, void* block, const void* pc) {
  Event whole = event_at(EventKind::free, pc, block, BlockHeader::of(block).size);
  whole.task = task.id;
  const bool is_held = heap.reuses_blocks() && !is_switched_off("held addresses") &&
                       dispatcher.may_be_held_by_others(range_of(whole));
  if (!heap.release(block, is_held)) monitor.heap().report_freed(FailureKind::double_free, whole);
  if (!heap.is_persistent()) monitor.note_block(task, whole);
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
  if (bytes > 64 * mebibyte || !sampling.one_in(1 + bytes / (64 * kibibyte))) return;
  // Work could be counted in a page that is unreadable between its uses.
  livelock_.sample(task, readable, world.uses() + processors.uses() + memory.protection_changes());
}

void Runtime::report_standstill(Ending ending) {
  if (!state_saved_) report_unsupported("waits for another thread while it loads");
  if (has_foreign_threads())
    report_unsupported("waits for a thread that pthread_create did not start");
  const std::vector<Task*> tasks = threads.tasks_of_round();
  const bool cycle = has_lock_cycle();
  if (cycle)
    shared_->trace().set_suspended(std::nullopt);  // they would be stuck with it running too
  end_worker(cycle ? Ending::deadlock : ending, describe_standstill(tasks, *shared_));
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
