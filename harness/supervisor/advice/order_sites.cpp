#include "harness/supervisor/advice/order_sites.hpp"

#include <algorithm>
#include <span>

#include "harness/common/protocol/memory_orders.hpp"

namespace hindsight {
namespace {

using Role = StrongerOrder::Role;

/// How far up a stack to look for the line that names an order.
constexpr std::size_t most_wrappers = 3;

std::vector<std::uint8_t> orders_above(const StrongerOrder& call, EventKind kind) {
  if (call.role == Role::strong_cas) return {__ATOMIC_RELAXED};  // which stands for no order
  const bool may_acquire = kind != EventKind::store;
  const bool may_release = kind != EventKind::load && call.role != Role::failure_order;
  std::vector<std::uint8_t> orders;
  for (const unsigned order : {__ATOMIC_ACQUIRE, __ATOMIC_RELEASE, __ATOMIC_ACQ_REL}) {
    const bool is_legal = (may_acquire || !acquires(order)) && (may_release || !releases(order));
    const bool keeps =
        (acquires(order) || !acquires(call.from)) && (releases(order) || !releases(call.from));
    const bool adds =
        acquires(order) != acquires(call.from) || releases(order) != releases(call.from);
    if (is_legal && keeps && adds) orders.push_back(static_cast<std::uint8_t>(order));
  }
  orders.push_back(__ATOMIC_SEQ_CST);
  return orders;
}

bool has_line(const OrderSite& site, const OrderChange& line) {
  return std::ranges::any_of(site.lines, [&](const OrderChange& other) {
    return other.frame.file == line.frame.file && other.frame.line == line.frame.line &&
           other.step == line.step && other.from == line.from;
  });
}

}  // namespace

bool OrderSites::add(const Trace& trace, std::uint64_t code_start) {
  bool any = false;
  std::set<std::pair<StrongerOrder, std::uint32_t>> done;
  const auto add_step = [&](const Event& event, Role role, unsigned order) {
    const StrongerOrder call{event.pc - code_start, role, static_cast<std::uint8_t>(order)};
    if (!trace.stack_of(event).empty() && done.emplace(call, event.stack).second)
      any = add(call, event.kind, trace.stack_of(event)) || any;
  };
  for (const Event& event : trace.events) {
    if (has_order(event.kind) && event.origin == Origin::language &&
        event.order != __ATOMIC_SEQ_CST)
      add_step(event, event.failed ? Role::failure_order : Role::order, event.order);
    if (event.weakness == Weakness::spurious_failure) add_step(event, Role::strong_cas, 0);
  }
  return any;
}

bool OrderSites::add(const StrongerOrder& call, EventKind kind, const Stack& stack) {
  const OrderChange line = line_of(
      stack, (call.role == Role::failure_order ? "failed " : "") + std::string(name_of(kind)),
      std::string(call.role == Role::strong_cas ? "weak" : name_of_order(call.from)));
  // Without debug information every step is on line 0.
  const auto shares = [&](const OrderSite& site) {
    return site.calls.contains(call) || (line.frame.line != 0 && has_line(site, line));
  };
  const bool is_known = std::ranges::any_of(sites_, [&](const OrderSite& site) {
    return site.calls.contains(call) && has_line(site, line);
  });
  if (is_known) return false;

  OrderSite merged{{call}, {line}, orders_above(call, kind), kind == EventKind::fence};
  for (const OrderSite& site : sites_) {
    if (!shares(site)) continue;
    merged.calls.insert(site.calls.begin(), site.calls.end());
    for (const OrderChange& other : site.lines) {
      if (!has_line(merged, other)) merged.lines.push_back(other);
    }
  }
  std::erase_if(sites_, shares);
  sites_.push_back(std::move(merged));
  return true;
}

/// A library's wrapper takes the order as an argument, and the line to edit is then a caller's.
OrderChange OrderSites::line_of(const Stack& stack, std::string step, std::string from) {
  const auto frames = std::span(stack).first(std::min(stack.size(), most_wrappers + 1));
  auto naming = std::ranges::find_if(frames, [&](const Frame& frame) {
    return sources_.line(frame).find(from) != std::string::npos;
  });
  if (naming == frames.end() || from == "weak") naming = frames.begin();
  return {.frame = *naming,
          .source = sources_.line(*naming),
          .through = naming == frames.begin() ? "" : stack.front().place(),
          .step = std::move(step),
          .from = std::move(from)};
}

}  // namespace hindsight
