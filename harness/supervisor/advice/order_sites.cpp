#include "harness/supervisor/advice/order_sites.hpp"

#include <algorithm>
#include <span>

#include <map>
#include "harness/common/protocol/memory_orders.hpp"
#include "harness/supervisor/advice/debug_lines.hpp"
#include "harness/supervisor/explain/algorithm_lines.hpp"
#include "harness/supervisor/explain/interleaving.hpp"

namespace hindsight {
namespace {

using Role = StrongerOrder::Role;

/// How far up a stack to look for the line that names an order.
constexpr std::size_t most_wrappers = 3;

std::vector<std::uint8_t> orders_above(const StrongerOrder& call, EventKind kind) {
  if (call.role == Role::strong_cas) return {__ATOMIC_RELAXED};  // which stands for no order
  if (call.role == Role::added_fence) kind = EventKind::fence;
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

/// A fence would keep a store from being missed if it came before the reader's load, before the
/// writer's next stores that others had seen by then, or before the writer's next loads.
std::vector<Event> steps_to_fence(const Interleaving& interleaving) {
  constexpr int most_of_each = 3;
  const std::vector<TracedStep>& steps = interleaving.steps;
  std::map<std::size_t, std::size_t> first_met;  // of each step, by another thread's
  for (const Conflict& conflict : interleaving.conflicts)
    first_met.try_emplace(conflict.earlier, conflict.later);
  std::vector<Event> found;
  for (std::size_t weak = 0; weak < steps.size(); ++weak) {
    if (!steps[weak].newer_store) continue;
    found.push_back(steps[weak].event);
    const std::size_t missed = *steps[weak].newer_store;
    int stores = 0;
    int loads = 0;
    for (std::size_t later = missed + 1; later < weak; ++later) {
      const Event& event = steps[later].event;
      const auto met = first_met.find(later);
      if (event.task != steps[missed].event.task || !steps[later].is_memory_access() ||
          event.kind == EventKind::free)
        continue;
      const bool is_met = met != first_met.end();
      if (event.writes() ? is_met && met->second < weak && ++stores <= most_of_each
                         : (is_met || event.is_atomic()) && ++loads <= most_of_each)
        found.push_back(event);
    }
  }
  return found;
}

}  // namespace

bool OrderSites::add(const SavedRound& round, std::uint64_t code_start) {
  const Trace& trace = round.trace.value();
  bool any = false;
  std::set<std::pair<StrongerOrder, std::uint32_t>> done;
  const auto add_step = [&](const Event& event, Role role, unsigned order) {
    const StrongerOrder call{event.pc - code_start, role, static_cast<std::uint8_t>(order)};
    const Stack& stack = trace.stack_of(event);
    const auto is_for_debugging = [this](const Frame& frame) {
      return is_debug_only(sources_.lines(frame.file), frame.line);
    };
    if (!stack.empty() && done.emplace(call, event.stack).second &&
        std::ranges::none_of(stack, is_for_debugging))
      any = add(call, event.kind, stack) || any;
  };
  for (const Event& event : trace.events) {
    if (has_order(event.kind) && event.origin == Origin::language &&
        event.order != __ATOMIC_SEQ_CST)
      add_step(event, event.failed ? Role::failure_order : Role::order, event.order);
    if (event.weakness == Weakness::spurious_failure) add_step(event, Role::strong_cas, 0);
  }
  for (const Event& event : steps_to_fence(interleaving_of(round)))
    add_step(event, Role::added_fence, __ATOMIC_RELAXED);
  return any;
}

bool OrderSites::add(const StrongerOrder& call, EventKind kind, const Stack& stack) {
  std::string_view from = call.role == Role::strong_cas ? "weak" : name_of_order(call.from);
  if (call.role == Role::added_fence) from = OrderChange::no_fence;
  const OrderChange line = line_of(
      stack, (call.role == Role::failure_order ? "failed " : "") + std::string(name_of(kind)),
      std::string(from));
  // Without debug information every step is on line 0.
  const auto shares = [&](const OrderSite& site) {
    return site.calls.contains(call) || (line.frame.line != 0 && has_line(site, line));
  };
  const bool is_known = std::ranges::any_of(sites_, [&](const OrderSite& site) {
    return site.calls.contains(call) && has_line(site, line);
  });
  if (is_known) return false;

  OrderSite merged{{call}, {line}, orders_above(call, kind)};
  if (kind == EventKind::fence) merged.kind = OrderSite::Kind::fence;
  if (call.role == Role::added_fence) merged.kind = OrderSite::Kind::new_fence;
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
  if (from == OrderChange::no_fence) {
    const Frame frame = algorithm_frame(stack, sources_);
    return {frame, sources_.line(frame), "", std::move(step), std::move(from)};
  }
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
