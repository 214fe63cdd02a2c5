#include "harness/controlled/process/address_space.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/common/system/descriptor.hpp"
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

std::vector<Range> touched_parts(Range pages) {
  // The kernel has a word there for each page, whose top bits say that it is in memory or in swap.
  const Descriptor map(open("/proc/self/pagemap", O_RDONLY | O_CLOEXEC));
  std::vector<std::uint64_t> words(4096);
  std::vector<Range> parts;
  const std::size_t page = page_size();
  for (std::uintptr_t at = pages.start; at < pages.end();) {
    const std::size_t count = std::min(words.size(), (pages.end() - at) / page);
    const std::size_t bytes = count * sizeof words[0];
    if (pread(map.get(), words.data(), bytes, static_cast<off_t>(at / page * sizeof words[0])) !=
        static_cast<ssize_t>(bytes)) {
      throw_system_error("cannot read /proc/self/pagemap");
    }
    for (std::size_t i = 0; i < count; ++i, at += page) {
      if (words[i] >> 62U != 0) parts.push_back({at, page});
    }
  }
  return parts;
}

void wipe_pages(Range range) {
  if (range.size == 0) return;
  range.size = round_up(range.size, page_size());
  map_at(range, MAP_FIXED);
  madvise(range.data(), range.size, MADV_NOHUGEPAGE);
}

}  // namespace hindsight
