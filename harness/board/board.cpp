#include "harness/board/board.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

namespace hindsight {
namespace {

std::size_t bytes_for(std::size_t records, std::size_t entries) {
  return sizeof(BoardHeader) + records * sizeof(Record) + entries * sizeof(Entry);
}

}  // namespace

Board::Board(Descriptor file, std::size_t records, std::size_t entries)
    : file_(std::move(file)), bytes_(bytes_for(records, entries)) {
  void* memory =
      mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_NORESERVE, file_.get(), 0);
  if (memory == MAP_FAILED) throw_system_error("cannot map memory for the history");
  header_ = static_cast<BoardHeader*>(memory);
  records_ = {reinterpret_cast<Record*>(header_ + 1), records};
  entries_ = {reinterpret_cast<Entry*>(records_.data() + records), entries};
  header_->record_capacity = records;
  header_->entry_capacity = entries;
}

Board Board::create(std::size_t records, std::size_t initial_entries) {
  Descriptor file = make_memory_file("hindsight-board");
  if (ftruncate(file.get(), static_cast<off_t>(bytes_for(records, initial_entries))) != 0) {
    throw_system_error("cannot make room for the history");
  }
  return {std::move(file), records, initial_entries};
}

Board Board::attach(Descriptor file) {
  std::array<std::uint64_t, 2> capacities{};  // the header's first two fields
  if (pread(file.get(), capacities.data(), sizeof capacities, 0) != sizeof capacities) {
    throw_system_error("cannot read the shared memory");
  }
  return {std::move(file), capacities[0], capacities[1]};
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

Scenario Board::scenario() const {
  std::vector<Steps> lists;
  for (const Lane& lane : lanes()) {
    Steps& steps = lists.emplace_back();
    for (const Record& record : records(lane)) {
      const Step& step = record.step;
      if (step.kind > all_op_kinds.back()) continue;
      steps.push_back(step.kind == OpKind::get ? Step{OpKind::get, step.key} : step);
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

}  // namespace hindsight
