// The hooks that Hindsight's assembler puts beside instructions: see hook_sequence.hpp.
#include <cstring>

#include "harness/common/x86/hook_sequence.hpp"
#include "harness/common/x86/instruction.hpp"
#include "harness/controlled/hooks/atomic_step.hpp"

#if defined(__x86_64__)
namespace hindsight {
namespace {

/// What the stub leaves on the stack.
struct HookFrame {
  X86Registers registers;
  std::uint64_t return_address = 0;
  std::uint64_t request = 0;
};

/// The access of the instruction that is running. No task can switch between its two hooks.
struct InFlight {
  Event* event = nullptr;
  Event unlogged;
  Store::Value before{};
  std::uint64_t expected = 0;
};
InFlight in_flight;

/// A cache, by the address's low bits. No two hooks are closer than 8 bytes.
std::array<std::pair<std::uint64_t, X86Instruction>, 1024> decoded_instructions;

/// It lasts until the next call, and so not across a step.
const X86Instruction& instruction_at(std::uint64_t pc) {
  constexpr std::size_t longest_instruction = 15;
  auto& [known, instruction] = decoded_instructions[pc / 8 % decoded_instructions.size()];
  if (known != pc) {
    known = pc;
    const Uncontrolled harness;
    instruction = decode_x86({Range{pc}.data(), longest_instruction});
  }
  return instruction;
}

Event in_assembly(Event event, EventKind kind, std::uint8_t order) {
  event.kind = kind;
  event.order = order;
  event.origin = Origin::assembly;
  return event;
}

void begin_access(Task& task, Event asked) {
  CasTerms none;
  Event& event = runtime.monitor.begin(task, asked, none);
  in_flight.event = &event == &asked ? &(in_flight.unlogged = asked) : &event;
  std::memcpy(in_flight.before.data(), range_of(event).data(), event.size);
}

void finish_access(Task& task, const X86Registers& registers) {
  constexpr std::uint64_t zero_flag = 1U << 6U;
  if (in_flight.event == nullptr) return;
  Event& event = *std::exchange(in_flight.event, nullptr);
  const char* const object = range_of(event).data();
  event.failed = event.kind == EventKind::cas && (registers.flags & zero_flag) == 0;
  set_values(event, event.size, first_word(in_flight.before.data(), event.size),
             first_word(event.failed ? static_cast<const void*>(&in_flight.expected) : object,
                        event.size));
  runtime.monitor.finish(task, event,
                         std::memcmp(in_flight.before.data(), object, event.size) != 0);
}

/// With no lock it is a load and then a store, and other threads may come between. So the
/// instruction is made to work on what the load read.
void begin_unlocked_update(Task& task, const Event& access, const X86Registers& registers) {
  begin_access(task, in_assembly(access, EventKind::load, __ATOMIC_ACQUIRE));
  const Store::Value loaded = in_flight.before;
  finish_access(task, registers);
  begin_access(task, in_assembly(access, EventKind::store, __ATOMIC_RELEASE));
  std::memcpy(range_of(access).data(), loaded.data(), access.size);
}

void begin_assembly(Task& task, const X86Instruction& instruction, const X86Operand& operand,
                    const Event& access, const X86Registers& registers) {
  if (instruction.is_locked) {
    // cmpxchg8b expects edx:eax, and the others start with rax.
    const std::uint64_t expected =
        instruction.expects_two_halves
            ? registers.general[2] << 32U | (registers.general[0] & 0xFFFF'FFFFU)
            : registers.general[0];
    const bool is_cas = instruction.kind == X86Instruction::Kind::cas;
    begin_access(
        task, in_assembly(access, is_cas ? EventKind::cas : EventKind::update, __ATOMIC_SEQ_CST));
    in_flight.expected = expected;
  } else if (operand.reads && operand.writes) {
    begin_unlocked_update(task, access, registers);
  } else {
    begin_access(task, operand.writes ? in_assembly(access, EventKind::store, __ATOMIC_RELEASE)
                                      : in_assembly(access, EventKind::load, __ATOMIC_ACQUIRE));
  }
}

std::optional<std::uint8_t> order_of_fence(X86Instruction::Kind kind) {
  if (kind == X86Instruction::Kind::lfence) return __ATOMIC_ACQUIRE;
  if (kind == X86Instruction::Kind::sfence) return __ATOMIC_RELEASE;
  if (kind == X86Instruction::Kind::mfence || kind == X86Instruction::Kind::serialising)
    return __ATOMIC_SEQ_CST;
  return std::nullopt;
}

void before_instruction(Task& task, HookRequest request, const HookFrame& frame) {
  const std::uint64_t pc = frame.return_address;
  const X86Instruction& instruction = instruction_at(pc);
  in_flight.event = nullptr;
  // In a function that opts out, a __sync built-in becomes such an instruction.
  if (instruction.is_locked || request == HookRequest::before_unchecked) task.sync_targets.clear();
  if (request == HookRequest::before_assembly) runtime.monitor.coverage().note_assembly(task, pc);
  if (const auto order = order_of_fence(instruction.kind))
    return runtime.monitor.fence(task, in_assembly({.pc = pc}, EventKind::fence, *order));
  // It may be membarrier, or wake a thread.
  if (instruction.kind == X86Instruction::Kind::system_call)
    return runtime.monitor.fence_everywhere(task);
  for (const X86Operand& operand : instruction.operands) {
    const auto [address, size] = operand.extent(frame.registers, pc + instruction.length,
                                                address_of(__builtin_thread_pointer()));
    const auto access = [&, address = address, size = size] {
      return Event{.pc = pc,
                   .address = address,
                   .size = size,
                   .kind = operand.writes ? EventKind::write : EventKind::read,
                   .origin = Origin::compiler};
    };
    // Neither a string operation nor a wide vector is one atomic access.
    const bool is_atomic = request == HookRequest::before_assembly &&
                           instruction.kind != X86Instruction::Kind::string &&
                           size <= in_flight.before.size();
    if (size == 0) continue;
    if (is_atomic) return begin_assembly(task, instruction, operand, access(), frame.registers);
    request == HookRequest::before_unchecked ? runtime.monitor.unchecked_access(task, access())
                                             : runtime.monitor.unannounced_access(task, access());
  }
}

}  // namespace

extern "C" [[gnu::used]] void hindsight_serve_instruction(const HookFrame& frame) {
  const auto request = static_cast<HookRequest>(frame.request % has_wide_registers);
  if (controlled_task == nullptr) {
    if (request == HookRequest::before_assembly) jitter();
  } else if (request == HookRequest::after_assembly) {
    finish_access(*controlled_task, frame.registers);
  } else {
    before_instruction(*controlled_task, request, frame);
  }
}

}  // namespace hindsight

// Builds a HookFrame, and keeps what a function may clobber. The 0x10 is `has_wide_registers`. The
// mask 0xE7 is of the x87, SSE, AVX and AVX-512, whose state takes 2688 bytes with a header at 512.
asm(R"(
  .pushsection .text
  .globl __hindsight_assembly, __hindsight_access
  .type __hindsight_assembly, @function
  .type __hindsight_access, @function
__hindsight_assembly:
__hindsight_access:
  .cfi_startproc
  .cfi_def_cfa_offset 144
  .cfi_offset %rip, -144
  pushfq
  .cfi_adjust_cfa_offset 8
  .irp name, r15, r14, r13, r12, r11, r10, r9, r8, rdi, rsi, rbp, rsp, rbx, rdx, rcx, rax
    push %\name
    .cfi_adjust_cfa_offset 8
  .endr
  mov %rsp, %rbx
  .cfi_def_cfa_register %rbx
  .cfi_offset %rbx, -256
  lea 280(%rbx), %rax
  mov %rax, 32(%rbx)
  cld
  and $-64, %rsp
  mov %rbx, %rdi
  testb $0x10, 144(%rbx)
  jnz 1f
  sub $256, %rsp
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movaps %xmm\n, 16*\n(%rsp)
  .endr
  call hindsight_serve_instruction
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movaps 16*\n(%rsp), %xmm\n
  .endr
  jmp 2f
1:
  sub $2688, %rsp
  xor %edx, %edx
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7
    mov %rdx, 512+8*\n(%rsp)
  .endr
  mov $0xE7, %eax
  xsave64 (%rsp)
  emms
  call hindsight_serve_instruction
  xor %edx, %edx
  mov $0xE7, %eax
  xrstor64 (%rsp)
2:
  mov %rbx, %rsp
  .cfi_def_cfa_register %rsp
  .irp name, rax, rcx, rdx, rbx, rbp, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15
    pop %\name
    .cfi_adjust_cfa_offset -8
  .endr
  popfq
  .cfi_adjust_cfa_offset -8
  ret $136
  .cfi_endproc
  .size __hindsight_assembly, . - __hindsight_assembly
  .size __hindsight_access, . - __hindsight_access
  .popsection
)");
#endif
