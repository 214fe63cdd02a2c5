#include "harness/controlled/process/snapshot.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <span>

#include "harness/common/system/descriptor.hpp"

// The ELF ABI's own way to a thread's block for a module. It allocates the block if need be.
extern "C" void* thread_local_address(const std::size_t* module_and_offset) asm("__tls_get_addr");

namespace hindsight {
namespace {

/// Up to this, copying beats the page faults that follow a remapping.
constexpr std::size_t largest_copy = 256 * kibibyte;

char* thread_local_block(std::size_t module) {
  const std::array<std::size_t, 2> index{module, 0};
  return static_cast<char*>(thread_local_address(index.data()));
}

/// A writable segment, less the part that became read-only after relocation.
Range variables_in(const dl_phdr_info& library, const ElfW(Phdr) & segment) {
  std::uintptr_t start = segment.p_vaddr;
  const std::uintptr_t end = start + segment.p_memsz;
  for (const ElfW(Phdr) & other : segments_of(library)) {
    if (other.p_type == PT_GNU_RELRO && other.p_vaddr < end) {
      start = std::clamp<std::uintptr_t>(other.p_vaddr + other.p_memsz, start, end);
    }
  }
  return {library.dlpi_addr + start, end - start};
}

}  // namespace

std::vector<Range> variables_of(const dl_phdr_info& library) {
  std::vector<Range> variables;
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type == PT_LOAD && (segment.p_flags & PF_W) != 0)
      variables.push_back(variables_in(library, segment));
  }
  return variables;
}

void Snapshot::save_shared_library(const dl_phdr_info& library) {
  const std::span bindings(
      reinterpret_cast<const ElfW(Rela)*>(Range{dynamic_address(library, DT_JMPREL)}.data()),
      dynamic_value(library, DT_PLTRELSZ) / sizeof(ElfW(Rela)));
  std::uintptr_t table_end = 0;
  for (const ElfW(Rela) & binding : bindings)
    table_end = std::max(table_end, library.dlpi_addr + binding.r_offset + sizeof(void*));
  for (const Range& variables : variables_of(library)) {
    const std::uintptr_t start = std::clamp(table_end, variables.start, variables.end());
    save({start, variables.end() - start});
  }
}

void Snapshot::save_library(const dl_phdr_info& library, bool keep_thread_locals) {
  for (const Range& variables : variables_of(library)) save(variables);
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type == PT_TLS && segment.p_memsz > 0) {
      std::string initial(Range{library.dlpi_addr + segment.p_vaddr}.data(), segment.p_filesz);
      initial.resize(segment.p_memsz);
      const std::size_t module = library.dlpi_tls_modid;
      thread_locals_.push_back(
          {module, initial,
           keep_thread_locals ? std::string(thread_local_block(module), initial.size()) : initial});
    }
  }
}

void Snapshot::save(Range range) {
  if (range.size == 0) return;
  if (range.size <= largest_copy) {
    copies_.push_back({range, std::string(range.data(), range.size)});
    return;
  }
  const std::uintptr_t first = round_up(range.start, page_size());
  const std::uintptr_t last = range.end() / page_size() * page_size();
  save({range.start, first - range.start});
  save_by_remapping({first, last - first});
  save({last, range.end() - last});
}

/// Makes the pages a private view of a file that holds their contents. Dropping the view's changed
/// pages then restores it, at a cost that follows what the round touched.
void Snapshot::save_by_remapping(Range pages) {
  const Descriptor file = make_memory_file("hindsight-snapshot");
  const std::string zeroes(page_size(), '\0');
  bool saved = ftruncate(file.get(), static_cast<off_t>(pages.size)) == 0;
  for (std::size_t offset = 0; saved && offset < pages.size; offset += zeroes.size()) {
    if (std::memcmp(pages.data() + offset, zeroes.data(), zeroes.size()) == 0) continue;
    saved = pwrite(file.get(), pages.data() + offset, zeroes.size(), static_cast<off_t>(offset)) ==
            std::ssize(zeroes);
  }
  if (!saved || mmap(pages.data(), pages.size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, file.get(), 0) == MAP_FAILED) {
    throw_system_error("cannot save the structure's variables");
  }
  remapped_.push_back(pages);
}

void Snapshot::restore() const {
  for (const Copy& copy : copies_)
    std::memcpy(copy.range.data(), copy.bytes.data(), copy.range.size);
  for (const Range& pages : remapped_) madvise(pages.data(), pages.size, MADV_DONTNEED);
}

void Snapshot::reset_thread_locals(bool is_thread_zero) const {
  for (const ThreadLocals& locals : thread_locals_) {
    const std::string& bytes = is_thread_zero ? locals.of_thread_zero : locals.initial;
    bytes.copy(thread_local_block(locals.module), bytes.size());
  }
}

std::vector<Range> Snapshot::ranges() const {
  std::vector<Range> all = remapped_;
  for (const Copy& copy : copies_) all.push_back(copy.range);
  return all;
}

std::vector<Range> Snapshot::thread_local_ranges() const {
  std::vector<Range> all;
  for (const ThreadLocals& locals : thread_locals_) {
    all.push_back(range_of(thread_local_block(locals.module), locals.initial.size()));
  }
  return all;
}

}  // namespace hindsight
