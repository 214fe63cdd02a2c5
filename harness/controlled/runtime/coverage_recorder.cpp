#include "harness/controlled/runtime/coverage_recorder.hpp"

#include <sys/syscall.h>
#include <unistd.h>

#include <chrono>

#include "harness/worker/base/control.hpp"
#include "harness/worker/base/loaded_libraries.hpp"

namespace hindsight {
namespace {

/// What std::chrono::steady_clock would say. That reads the cycle counter, which traps here.
std::int64_t steady_ticks() {
  timespec now{};
  syscall(SYS_clock_gettime, CLOCK_MONOTONIC, &now);
  const auto time = std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
  return std::chrono::steady_clock::duration(time).count();
}

}  // namespace

void CoverageRecorder::note_library(const dl_phdr_info& library) {
  if (!mentions_symbol(library, "__tsan_init")) return;
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type != PT_LOAD || (segment.p_flags & PF_X) == 0) continue;
    if (record_->code_count.get() >= record_->code.size()) return record_->lost.set(1);
    CoverageRecord::Code& code = record_->code.at(record_->code_count.get());
    code.load_bias = library.dlpi_addr;
    code.start = library.dlpi_addr + segment.p_vaddr;
    code.size = segment.p_memsz;
    code.file.set(library.dlpi_name);
    record_->code_count.add(1);
  }
}

[[gnu::noinline]] void CoverageRecorder::note_unraced(const Task& task, std::uint64_t place) {
  if (place == 0) return;  // the hook has no caller to name
  std::size_t slot = first_slot(place);
  while (record_->marks[slot].place() != place && record_->marks[slot].place() != 0)
    slot = (slot + 1) % CoverageRecord::slots;
  const Reach reach = reach_of(task);
  if (reach > record_->marks[slot].reach()) record_gain(record_->marks[slot], {place, reach});
}

[[gnu::noinline]] void CoverageRecorder::record_gain(Mark& slot, Mark mark) {
  const std::uint64_t count = record_->gain_count.get();
  if (count >= record_->gains.size()) return record_->lost.set(1);
  const Uncontrolled harness;  // or the clock would be the structure's
  record_->gains.at(count) = {mark, steady_ticks()};
  record_->gain_count.set(count + 1);
  slot = mark;
}

}  // namespace hindsight
