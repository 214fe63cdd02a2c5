#include "harness/controlled/process/protections.hpp"

#include <sys/mman.h>

#include <algorithm>

namespace hindsight {

void Protections::assign(Spans& spans, Range pages, int protection) {
  const auto split_at = [&](std::uintptr_t address) {
    const auto after = spans.lower_bound(address);
    if (after == spans.begin() || std::prev(after)->second.end <= address) return;
    Span& straddling = std::prev(after)->second;
    spans.emplace(address, straddling);
    straddling.end = address;
  };
  split_at(pages.start);
  split_at(pages.end());
  spans.erase(spans.lower_bound(pages.start), spans.lower_bound(pages.end()));
  if (protection != (PROT_READ | PROT_WRITE)) spans[pages.start] = {pages.end(), protection};
}

void Protections::note(Range pages, int protection, bool persistent) {
  if (pages.size == 0) return;
  pages.size = round_up(pages.size, page_size());
  assign(current_, pages, protection);
  if (persistent) assign(persistent_, pages, protection);
  ++changes_;
}

template <class Visit>
void Protections::for_each_part(Range range, const Visit& visit) const {
  auto span = current_.upper_bound(range.start);
  if (span != current_.begin()) --span;
  for (; span != current_.end() && span->first < range.end(); ++span) {
    const std::uintptr_t start = std::max(span->first, range.start);
    const std::uintptr_t end = std::min(span->second.end, range.end());
    if (start < end) visit(Range{start, end - start}, span->second.protection);
  }
}

std::vector<Range> Protections::readable_parts(std::span<const Range> memory) const {
  std::vector<Range> parts;
  for (const Range& range : memory) {
    std::uintptr_t start = range.start;
    for_each_part(range, [&](Range part, int protection) {
      if ((protection & PROT_READ) != 0) return;
      parts.push_back({start, part.start - start});
      start = part.end();
    });
    parts.push_back({start, range.end() - start});
  }
  std::erase_if(parts, [](const Range& part) { return part.size == 0; });
  return parts;
}

void Protections::lift(std::span<const Range> memory) const {
  for (const Range& range : memory) {
    for_each_part(range, [](Range part, int /*its*/) { protect(part, PROT_READ | PROT_WRITE); });
  }
}

void Protections::reapply(std::span<const Range> memory) const {
  for (const Range& range : memory) for_each_part(range, protect);
}

void Protections::start_round(std::span<const Range> memory) {
  current_ = persistent_;
  reapply(memory);
}

}  // namespace hindsight
