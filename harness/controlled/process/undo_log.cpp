#include "harness/controlled/process/undo_log.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

constexpr std::size_t largest_whole_copy = 96 * kibibyte;
/// Each written page may split a mapping in three, and a process may have some 65,000 mappings.
constexpr std::size_t most_written_pages = 16'384;
constexpr std::size_t copies_per_fault = 20;
constexpr std::size_t few_written_pages = 48;

}  // namespace

void UndoLog::start(std::span<const Range> memory) {
  stop();
  if (written_.capacity() == 0) {
    written_.reserve(most_written_pages);  // since the handler must not allocate
    claim(undo_pages);
  }
  for (const Range& range : memory) {
    if (range.size == 0) continue;
    if (range.size <= largest_whole_copy || range.start % page_size() != 0) {
      copies_.push_back({range, std::string(range.data(), range.size)});
    } else {
      protect(watched_.emplace_back(Range{range.start, round_up(range.size, page_size())}),
              PROT_READ);
    }
  }
  active_ = true;
}

void UndoLog::stop() {
  for (const Range& range : watched_) protect(range, PROT_READ | PROT_WRITE);
  copies_.clear();
  watched_.clear();
  written_.clear();
  active_ = false;
}

std::size_t UndoLog::undo() {
  const std::size_t page = page_size();
  std::size_t bytes = written_.size() * page;
  for (std::size_t i = 0; i < written_.size(); ++i)
    std::memcpy(written_[i], undo_pages.data() + i * page, page);
  for (const Copy& copy : copies_) bytes += copy.bytes.copy(copy.range.data(), copy.range.size);
  return bytes;
}

std::size_t UndoLog::take_cost_of_faults() {
  return std::exchange(faults_, 0) * copies_per_fault * page_size();
}

void UndoLog::cool_down() {
  if (written_.size() > few_written_pages) watch_afresh();
}

void UndoLog::watch_afresh() {
  for (const Range& range : watched_) protect(range, PROT_READ);
  written_.clear();
}

void UndoLog::open_to_kernel(Range buffer) const {
  for (const Range& range : watched_) {
    const Range part = range.overlap_with(buffer);
    for (std::uintptr_t at = part.start; at < part.end(); at = round_up(at + 1, page_size())) {
      volatile char* const byte = Range{at, 1}.data();
      const char held = *byte;
      *byte = held;
    }
  }
}

bool UndoLog::mend_fault(const void* address) {
  if (!active_ ||
      std::ranges::none_of(watched_, [&](const Range& range) { return range.holds(address); }))
    return false;
  const Uncontrolled harness;
  const Range page{reinterpret_cast<std::uintptr_t>(address) / page_size() * page_size(),
                   page_size()};
  // A second fault on a page is no write: the structure has jumped there, for one.
  if (!written_.empty() && written_.back() == page.data()) return false;
  if (written_.size() == most_written_pages) {
    for (const Range& range : watched_) protect(range, PROT_READ | PROT_WRITE);
    active_ = false;
    return true;
  }
  std::memcpy(undo_pages.data() + written_.size() * page.size, page.data(), page.size);
  written_.push_back(page.data());
  ++faults_;
  protect(page, PROT_READ | PROT_WRITE);
  return true;
}

}  // namespace hindsight
