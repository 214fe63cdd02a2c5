#include "harness/controlled/process/snapshot.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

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
  for (const ElfW(Phdr) & segment : segments_of(library)) {
    if (segment.p_type == PT_TLS)
      shared_thread_locals_.emplace_back(library.dlpi_tls_modid, segment.p_memsz);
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
  const Range pages{first, last - first};
  save_pages(pages, {&pages, 1});
  save({last, range.end() - last});
}

void Snapshot::Remapped::map() const {
  if (mmap(pages.data(), pages.size, PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, file.get(), 0) == MAP_FAILED) {
    throw_system_error("cannot map the structure's saved variables");
  }
}

void Snapshot::save_pages(Range pages, std::span<const Range> touched) {
  Descriptor file = make_memory_file("hindsight-snapshot");
  const std::string zeroes(page_size(), '\0');
  bool saved = ftruncate(file.get(), static_cast<off_t>(pages.size)) == 0;
  for (const Range& part : touched) {
    for (Range page{part.start, zeroes.size()}; saved && page.start < part.end();
         page.start += page.size) {
      if (std::memcmp(page.data(), zeroes.data(), page.size) == 0) continue;
      saved = pwrite(file.get(), page.data(), page.size,
                     static_cast<off_t>(page.start - pages.start)) == std::ssize(zeroes);
    }
  }
  if (!saved) throw_system_error("cannot save the structure's variables");
  remapped_.push_back({pages, std::move(file)});
  remapped_.back().map();
}

std::vector<Range> Snapshot::zero_remapped(Range pages) const {
  std::vector<Range> zeroed;
  for (const Remapped& saved : remapped_) {
    const Range part = saved.pages.overlap_with(pages);
    if (part.size > 0) wipe_pages(zeroed.emplace_back(part));
  }
  return zeroed;
}

void Snapshot::remap() const {
  for (const Remapped& saved : remapped_) saved.map();
}

void Snapshot::restore() const {
  for (const Copy& copy : copies_)
    std::memcpy(copy.range.data(), copy.bytes.data(), copy.range.size);
  for (const Remapped& saved : remapped_)
    madvise(saved.pages.data(), saved.pages.size, MADV_DONTNEED);
}

void Snapshot::reset_thread_locals(bool is_thread_zero) const {
  for (const ThreadLocals& locals : thread_locals_) {
    const std::string& bytes = is_thread_zero ? locals.of_thread_zero : locals.initial;
    bytes.copy(thread_local_block(locals.module), bytes.size());
  }
}

std::vector<Range> Snapshot::ranges() const {
  std::vector<Range> all;
  all.reserve(remapped_.size() + copies_.size());
  for (const Remapped& saved : remapped_) all.push_back(saved.pages);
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

std::vector<Range> Snapshot::thread_state() const {
  std::vector<Range> all = thread_local_ranges();
  all.push_back(range_of(&errno, sizeof errno));
  for (const auto& [module, size] : shared_thread_locals_)
    all.push_back(range_of(thread_local_block(module), size));
  return all;
}

}  // namespace hindsight
