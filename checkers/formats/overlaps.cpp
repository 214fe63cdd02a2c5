#include "checkers/formats/overlaps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <tuple>
#include <utility>

#include "checkers/history/atom_index.hpp"

namespace hindsight {
namespace {

/// For each thread, the time from its first call to its last return, in a stretch of a history.
class ThreadSpans {
 public:
  ThreadSpans() { threads_.reset(64); }

  /// False unless the call is after the thread's last return, or if the threads are too many.
  bool extend(Atom thread, Time call, Time ret) {
    constexpr std::size_t most_threads = 1024;
    const std::uint32_t number = threads_.add(thread);
    if (number < spans_.size()) return std::exchange(spans_[number].last_return, ret) < call;
    spans_.push_back({call, ret});
    return spans_.size() <= most_threads;
  }

  bool extend(const ThreadSpans& next) {
    for (std::uint32_t i = 0; i < next.threads_.size(); ++i) {
      if (!extend(next.threads_[i], next.spans_[i].first_call, next.spans_[i].last_return))
        return false;
    }
    return true;
  }

 private:
  struct Span {
    Time first_call;
    Time last_return;
  };

  AtomIndex threads_;
  std::vector<Span> spans_;  // in the order of threads_
};

std::optional<ThreadSpans> spans_if_sequential(std::span<const Operation> stretch) {
  ThreadSpans spans;
  for (const Operation& op : stretch) {
    if (!op.pending && !spans.extend(op.thread, op.call, op.ret)) return std::nullopt;
  }
  return spans;
}

/// Whether each thread's operations are listed in order, and apart. Spares most files a sort.
bool threads_are_plainly_sequential(const History& history, const Spread& spread) {
  ThreadSpans whole;
  return std::ranges::all_of(
      spread.map_stretches(std::span(history.operations), spans_if_sequential),
      [&](const std::optional<ThreadSpans>& stretch) { return stretch && whole.extend(*stretch); });
}

}  // namespace

void require_alone_as_promised(const History& history, const Diagnostics& diagnostics) {
  if (history.promises.alone.bits == 0) return;
  std::vector<const Operation*> ordered;
  ordered.reserve(history.operations.size());
  for (const Operation& op : history.operations) ordered.push_back(&op);
  const auto end_of = [](const Operation* op) { return op->pending ? latest_time : op->ret; };
  std::ranges::sort(ordered, {},
                    [&](const Operation* op) { return std::tuple(op->call, end_of(op), op); });
  // Of those called so far, the last to return, and the last to return of those promised alone.
  const Operation* last = nullptr;
  const Operation* last_alone = nullptr;
  for (const Operation* op : ordered) {
    const bool is_alone = history.promises.alone.has(op->kind);
    const Operation* other = is_alone ? last : last_alone;
    if (other != nullptr && op->call < end_of(other)) {
      diagnostics.fail(
          op->line,
          fmt::format("this overlaps the operation on line {}, but the header says that '{}' is "
                      "called alone",
                      other->line, history.model->signature((is_alone ? op : other)->kind).name));
    }
    if (last == nullptr || end_of(op) > end_of(last)) last = op;
    if (is_alone) last_alone = op;
  }
}

void warn_of_overlap_within_threads(const History& history, const Spread& spread,
                                    Diagnostics& diagnostics) {
  if (threads_are_plainly_sequential(history, spread)) return;
  std::vector<const Operation*> ordered;
  ordered.reserve(history.operations.size());
  for (const Operation& op : history.operations) {
    if (!op.pending) ordered.push_back(&op);
  }
  std::sort(ordered.begin(), ordered.end(), [](const Operation* a, const Operation* b) {
    return std::tie(a->thread, a->call, a->ret, a) < std::tie(b->thread, b->call, b->ret, b);
  });
  const auto overlap = std::adjacent_find(ordered.begin(), ordered.end(), [](auto* a, auto* b) {
    return a->thread == b->thread && b->call <= a->ret;
  });
  if (overlap == ordered.end()) return;
  const Operation& earlier = **overlap;
  const Operation& later = **std::next(overlap);
  const char* cause = later.call == earlier.ret ? "the clock is too coarse to tell them apart"
                                                : "a thread should make one call at a time";
  diagnostics.warn(later.line,
                   fmt::format("this overlaps the same thread's operation on line {}: {}. Either "
                               "order is accepted",
                               earlier.line, cause));
}

}  // namespace hindsight
