#include "harness/controlled/runtime/assembly_steps.hpp"

#include <sys/mman.h>
#include <ucontext.h>

#include <algorithm>
#include <cstring>
#include <string>

#include "harness/common/system/x86_instructions.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

#if defined(__x86_64__)
namespace {

constexpr char invalid_opcode = '\x06';
constexpr char near_jump = '\xE9';

void add_to_offset(char* field, std::uintptr_t amount) {
  std::uint32_t offset = 0;
  std::memcpy(&offset, field, sizeof offset);
  offset += static_cast<std::uint32_t>(amount);
  std::memcpy(field, &offset, sizeof offset);
}

}  // namespace

void AssemblySteps::survey(Range code) {
  // Near enough for 32-bit offsets, and far from where the system would put the next library.
  const std::uintptr_t home = (code.start - gibibyte) / page_size() * page_size();
  const std::string_view bytes(code.data(), code.size);
  std::string copies;
  std::vector<Instruction> found;
  for (std::size_t at = 0, length = 0; at < bytes.size(); at += length) {
    const X86Instruction instruction = decode_x86(bytes.substr(at));
    length = instruction.length;
    if (!instruction.synchronises || instruction.is_fence) continue;
    const std::size_t copy = copies.size();
    const std::uintptr_t way_back = (code.start + at) - (home + copy);
    found.push_back({code.start + at, bytes[at], home + copy});
    copies.append(bytes.substr(at, length)).append(1, near_jump).append(4, '\0');
    if (instruction.relative_offset_at != 0)
      add_to_offset(&copies[copy + instruction.relative_offset_at], way_back);
    add_to_offset(&copies[copy + length + 1], way_back - 5);
  }
  if (found.empty()) return;
  // A system that forbids writing to code gets no such steps.
  const Range pages{home, copies.size()};
  if (mmap(pages.data(), pages.size, PROT_READ | PROT_WRITE | PROT_EXEC,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0) != pages.data() ||
      !protect(code, PROT_READ | PROT_WRITE | PROT_EXEC)) {
    return;
  }
  copies.copy(pages.data(), pages.size);
  instructions_.insert(instructions_.end(), found.begin(), found.end());
}

bool AssemblySteps::any() {
  if (std::exchange(surveyed_, true)) return !instructions_.empty();
  for (const dl_phdr_info& library : loaded_libraries()) {
    if (own_code.worker.holds(library.dlpi_phdr) || !mentions_symbol(library, "__tsan_init"))
      continue;
    for (const ElfW(Phdr) & segment : segments_of(library)) {
      // Some linkers put constants beside the code, and those must not be taken for instructions.
      if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X) != 0 && segment.p_offset != 0)
        survey({library.dlpi_addr + segment.p_vaddr, segment.p_memsz});
    }
  }
  std::ranges::sort(instructions_, {}, &Instruction::address);
  return !instructions_.empty();
}

void AssemblySteps::rewrite(bool enabled) {
  enabled_ = enabled;
  for (const Instruction& instruction : instructions_)
    *Range{instruction.address}.data() = enabled ? invalid_opcode : instruction.first_byte;
}

bool AssemblySteps::serve_trap(void* context, Monitor& monitor) const {
  greg_t& next = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
  const auto address = static_cast<std::uintptr_t>(next);
  const auto found = std::ranges::lower_bound(instructions_, address, {}, &Instruction::address);
  if (found == instructions_.end() || found->address != address) return false;
  // A place is given as a return address is, by a byte after the start of its instruction.
  if (Task* task = controlled_task) monitor.assembly_step(*task, Range{address + 1}.data());
  next = static_cast<greg_t>(found->copy);
  return true;
}
#else
bool AssemblySteps::any() {
  return false;
}

void AssemblySteps::rewrite(bool /*enabled*/) {}

bool AssemblySteps::serve_trap(void* /*context*/, Monitor& /*monitor*/) const {
  return false;
}
#endif

}  // namespace hindsight
