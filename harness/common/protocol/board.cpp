#include "harness/common/protocol/board.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

namespace hindsight {
namespace {

// Were the system to choose, a board's size would move the libraries that are loaded after it.
constexpr std::uintptr_t preferred_address = 0x18'0000'0000;

std::size_t bytes_for(const BoardSize& size) {
  return sizeof(BoardHeader) + size.records * sizeof(Record) + size.entries * sizeof(Entry) +
         size.events * sizeof(Event) + size.allocations * sizeof(Allocation) + size.text;
}

}  // namespace

Board::Board(Descriptor file, const BoardSize& size)
    : file_(std::move(file)), bytes_(bytes_for(size)) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  void* memory = mmap(reinterpret_cast<void*>(preferred_address), bytes_, PROT_READ | PROT_WRITE,
                      MAP_SHARED | MAP_NORESERVE, file_.get(), 0);
  if (memory == MAP_FAILED) throw_system_error("cannot map memory for the history");
  header_ = static_cast<BoardHeader*>(memory);
  header_->size = size;
  records_ = {reinterpret_cast<Record*>(header_ + 1), size.records};
  entries_ = {reinterpret_cast<Entry*>(records_.data() + size.records), size.entries};
  events_ = {reinterpret_cast<Event*>(entries_.data() + size.entries), size.events};
  allocations_ = {reinterpret_cast<Allocation*>(events_.data() + size.events), size.allocations};
  text_ = {reinterpret_cast<char*>(allocations_.data() + size.allocations), size.text};
}

Board Board::create(const BoardSize& size) {
  Descriptor file = make_memory_file("hindsight-board");
  if (ftruncate(file.get(), static_cast<off_t>(bytes_for(size))) != 0) {
    throw_system_error("cannot make room for the history");
  }
  return {std::move(file), size};
}

Board Board::attach(Descriptor file) {
  BoardSize size;  // the header's first field
  if (pread(file.get(), &size, sizeof size, 0) != sizeof size) {
    throw_system_error("cannot read the shared memory");
  }
  return {std::move(file), size};
}

Board::~Board() {
  munmap(header_, bytes_);
}

std::span<Lane> Board::lanes() const {
  return std::span(header_->lanes)
      .first(first_client_lane + std::min(header_->threads, thread_limit));
}

std::span<Record> Board::records(const Lane& lane) const {
  const std::size_t first = std::min<std::size_t>(lane.first, records_.size());
  return records_.subspan(first, std::min<std::size_t>(lane.count, records_.size() - first));
}

void Board::post(const Scenario& scenario) const {
  if (scenario.size() + scenario.closing.size() > records_.size() ||
      scenario.threads.size() > thread_limit) {
    throw std::length_error("the scenario does not fit in the shared memory");
  }
  header_->threads = static_cast<std::uint32_t>(scenario.threads.size());
  std::uint32_t used = 0;
  Lane* lane = header_->lanes.data();
  const auto add_lane = [&](const Steps& steps) {
    lane->first = used;
    lane->count = static_cast<std::uint32_t>(steps.size());
    lane->progress.store(0, std::memory_order_relaxed);
    ++lane;
    for (const Step& step : steps) records_[used++].step = step;
  };
  add_lane(scenario.setup);
  add_lane(scenario.closing);
  std::for_each(scenario.threads.begin(), scenario.threads.end(), add_lane);
}

void Board::rewind() const {
  for (Lane& lane : lanes()) lane.progress.store(0, std::memory_order_relaxed);
}

Scenario Board::scenario() const {
  std::vector<Steps> lists;
  for (const Lane& lane : lanes()) {
    Steps& steps = lists.emplace_back();
    for (const Record& record : records(lane)) {
      const Step& step = record.step;
      if (step.kind > structure_operations.back().kind) continue;
      // A record keeps the value that a read found in the place of the arguments.
      steps.push_back(structure_operation(step.kind).returns_value() ? Step{step.kind, step.key}
                                                                     : step);
    }
  }
  return {.setup = lists[setup_lane],
          .threads = {lists.begin() + first_client_lane, lists.end()},
          .closing = lists[closing_lane]};
}

void Board::post_initial(std::span<const Entry> entries) const {
  if (entries.size() > entries_.size()) {
    throw std::length_error("the contents do not fit in the shared memory");
  }
  std::copy(entries.begin(), entries.end(), entries_.begin());
  header_->initial_entries = static_cast<std::uint32_t>(entries.size());
}

std::span<const Entry> Board::initial() const {
  return entries_.first(std::min<std::size_t>(header_->initial_entries, entries_.size()));
}

std::span<const Event> Board::events() const {
  return events_.first(std::min<std::size_t>(header_->events.get(), events_.size()));
}

Schedule Board::schedule() const {
  Schedule schedule{.style = header_->style};
  for (const Event& event : events()) {
    if (schedule.turns.empty() || schedule.turns.back().task != event.task) {
      schedule.turns.push_back({event.task, ""});
    }
    schedule.turns.back().events += static_cast<char>(event.kind);
  }
  return schedule;
}

void Board::add_allocation(const Allocation& allocation) const {
  if (header_->allocations < allocations_.size()) allocations_[header_->allocations++] = allocation;
}

std::span<const Allocation> Board::allocations() const {
  return allocations_.first(std::min<std::size_t>(header_->allocations, allocations_.size()));
}

// Each text has a zero byte before and after it, so position 0 is the empty one.
std::uint32_t Board::add_text(std::string_view text) const {
  const std::uint32_t position = header_->text_used + 1;
  if (text.empty() || position + text.size() >= text_.size()) return 0;
  text.copy(&text_[position], text.size());
  header_->text_used = position + static_cast<std::uint32_t>(text.size());
  return position;
}

std::string_view Board::text_at(std::uint32_t position) const {
  const std::string_view all(text_.data(), text_.size());
  const std::string_view rest = all.substr(std::min<std::size_t>(position, all.size()));
  return rest.substr(0, rest.find('\0'));
}

}  // namespace hindsight
