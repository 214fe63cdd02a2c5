#include "harness/common/protocol/shared_record.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace hindsight {
namespace {

// Were the system to choose, the record's size would move the libraries that are loaded after it.
constexpr std::uintptr_t preferred_address = 0x18'0000'0000;

/// The array of `count` items at `next`, which moves on past it.
template <class Item>
std::span<Item> take_array(void*& next, std::size_t count) {
  const std::span items(static_cast<Item*>(next), count);
  next = items.data() + count;
  return items;
}

}  // namespace

std::size_t SharedRecord::bytes_for(const RecordSize& size) {
  return sizeof(Header) + size.records * sizeof(Record) + size.entries * sizeof(HeldEntry) +
         size.events * sizeof(Event) + size.allocations * sizeof(Allocation) +
         size.accesses * sizeof(Access) + size.frames * sizeof(FrameState) + size.text +
         size.listings * sizeof(ShownEntry);
}

SharedRecord::SharedRecord(Descriptor file, const RecordSize& size)
    : file_(std::move(file)), bytes_(bytes_for(size)) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  void* memory = mmap(reinterpret_cast<void*>(preferred_address), bytes_, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_NORESERVE, file_.get(), 0);
  if (memory == MAP_FAILED) throw_system_error("cannot map memory for the history");
  header_ = take_array<Header>(memory, 1).data();
  header_->size = size;
  const std::span records = take_array<Record>(memory, size.records);
  const std::span entries = take_array<HeldEntry>(memory, size.entries);
  calls_ = {header_->calls, records, entries, take_array<ShownEntry>(memory, size.listings)};
  trace_ = {
      header_->trace,
      {take_array<Event>(memory, size.events), take_array<Allocation>(memory, size.allocations),
       take_array<Access>(memory, size.accesses), take_array<FrameState>(memory, size.frames),
       take_array<char>(memory, size.text)}};
}

SharedRecord SharedRecord::create(const RecordSize& size) {
  Descriptor file = make_memory_file("hindsight-record");
  if (ftruncate(file.get(), static_cast<off_t>(bytes_for(size))) != 0) {
    throw_system_error("cannot make room for the history");
  }
  return {std::move(file), size};
}

SharedRecord SharedRecord::attach(Descriptor file) {
  RecordSize size;  // the header's first field
  if (pread(file.get(), &size, sizeof size, 0) != sizeof size) {
    throw_system_error("cannot read the shared memory");
  }
  return {std::move(file), size};
}

SharedRecord::~SharedRecord() {
  munmap(header_, bytes_);
}

}  // namespace hindsight
