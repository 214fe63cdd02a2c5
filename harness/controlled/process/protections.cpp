#include "harness/controlled/process/protections.hpp"

#include <algorithm>

namespace hindsight {

void Protections::note(Range pages, PageState state) {
  if (pages.size == 0) return;
  pages.size = round_up(pages.size, page_size());
  const auto split_at = [&](std::uintptr_t address) {
    const auto after = spans_.lower_bound(address);
    if (after == spans_.begin() || std::prev(after)->second.end <= address) return;
    Span& straddling = std::prev(after)->second;
    spans_.emplace(address, straddling);
    straddling.end = address;
  };
  split_at(pages.start);
  split_at(pages.end());
  spans_.erase(spans_.lower_bound(pages.start), spans_.lower_bound(pages.end()));
  if (state != PageState{}) spans_[pages.start] = {pages.end(), state};
}

template <class Visit>
void Protections::for_each_part(Range range, const Visit& visit) const {
  auto span = spans_.upper_bound(range.start);
  if (span != spans_.begin()) --span;
  for (; span != spans_.end() && span->first < range.end(); ++span) {
    const Range part = range.overlap_with({span->first, span->second.end - span->first});
    if (part.size > 0) visit(part, span->second.state);
  }
}

PageState Protections::at(const void* address) const {
  PageState found;
  for_each_part(range_of(address, 1), [&](Range /*part*/, PageState state) { found = state; });
  return found;
}

std::vector<Range> Protections::parts_of(std::span<const Range> memory,
                                         const std::function<bool(PageState)>& accepts) const {
  std::vector<Range> parts;
  for (const Range& range : memory) {
    const std::size_t before = parts.size();
    std::uintptr_t done = range.start;
    const auto go_to = [&](std::uintptr_t end, PageState state) {
      if (end > done && accepts(state)) {
        if (parts.size() == before || parts.back().end() != done) parts.push_back({done, 0});
        parts.back().size += end - done;
      }
      done = end;
    };
    for_each_part(range, [&](Range part, PageState state) {
      go_to(part.start, {});
      go_to(part.end(), state);
    });
    go_to(range.end(), {});
  }
  return parts;
}

void Protections::lift(std::span<const Range> memory) const {
  for (const Range& range : memory) {
    for_each_part(range,
                  [](Range part, PageState /*its*/) { protect(part, PageState{}.protection); });
  }
}

void Protections::apply(std::span<const Range> memory) const {
  for (const Range& range : memory)
    for_each_part(range, [](Range part, PageState state) { protect(part, state.protection); });
}

}  // namespace hindsight
