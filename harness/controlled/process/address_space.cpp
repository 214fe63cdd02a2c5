#include "harness/controlled/process/address_space.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

void map_at(Range range, int placement) {
  const Uncontrolled harness;
  if (mmap(range.data(), range.size, PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | placement, -1, 0) != range.data()) {
    end_worker(Ending::uncontrollable,
               "this system does not give the scheduler the address space that it needs");
  }
}

}  // namespace

std::size_t page_size() {
  return static_cast<std::size_t>(getpagesize());
}

void claim(Range range) {
  map_at(range, MAP_FIXED_NOREPLACE);
  madvise(range.data(), range.size, MADV_NOHUGEPAGE);  // zeroing 2 MiB would dwarf a round
}

bool protect(Range range, int protection) {
  const std::uintptr_t first = range.start / page_size() * page_size();
  const Uncontrolled harness;
  return mprotect(Range{first}.data(), range.end() - first, protection) == 0;
}

void wipe_pages(Range range) {
  if (range.size == 0) return;
  range.size = round_up(range.size, page_size());
  map_at(range, MAP_FIXED);
  madvise(range.data(), range.size, MADV_NOHUGEPAGE);
}

}  // namespace hindsight
