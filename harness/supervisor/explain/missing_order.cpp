#include "harness/supervisor/explain/missing_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "checkers/base/text.hpp"
#include "harness/supervisor/findings/explanation.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {
namespace {

/// A read of what another thread wrote, or a lock taken after another's unlock.
struct Link {
  const Event* write;
  const Event* read;
};

/// A chain of such reads and locks that leads from the first access to another thread.
struct Route {
  std::vector<Link> links;
  bool carries_pointer = false;  ///< To the block that the race is in.

  /// Later routes win ties.
  [[nodiscard]] bool tells_as_much_as(const Route& other) const {
    return carries_pointer != other.carries_pointer ? carries_pointer
                                                    : links.size() <= other.links.size();
  }
};

bool receives(const Event& event) {
  return event.kind == EventKind::load || event.kind == EventKind::update ||
         event.kind == EventKind::cas || event.kind == EventKind::lock ||
         (event.kind == EventKind::try_lock && !event.failed);
}

bool sends(const Event& event) {
  return event.kind == EventKind::store || event.kind == EventKind::update ||
         (event.kind == EventKind::cas && !event.failed) || event.kind == EventKind::unlock;
}

class RouteFinder {
 public:
  RouteFinder(const Trace& trace, const ReportedAccess& first) : trace_(trace), first_(first) {
    heard_[first.event.task] = {};
    for (const Allocation& block : trace.allocations) {
      if (block.events_before <= first.events_before &&
          first.event.address - block.address < block.size) {
        block_ = block;
      }
    }
  }

  const Route* route_to(const ReportedAccess& second) {
    const std::size_t end = std::min<std::size_t>(second.events_before, trace_.events.size());
    for (std::size_t i = first_.events_before; i < end; ++i) {
      if (receives(trace_.events[i])) receive(trace_.events[i]);
      if (sends(trace_.events[i])) send(trace_.events[i]);
    }
    const auto found = heard_.find(second.event.task);
    return found != heard_.end() ? &found->second : nullptr;
  }

 private:
  void receive(const Event& read) {
    const auto news = written_.find(read.address);
    if (news == written_.end() || read.task == first_.event.task ||
        news->second.links.back().write->task == read.task) {
      return;
    }
    Route route = news->second;
    route.links.back().read = &read;
    route.carries_pointer |= read.before - block_.address < block_.size;
    const auto [known, is_new] = heard_.try_emplace(read.task, route);
    if (!is_new && route.tells_as_much_as(known->second)) known->second = route;
  }

  void send(const Event& write) {
    const auto known = heard_.find(write.task);
    if (write.kind == EventKind::store) written_.erase(write.address);
    if (known == heard_.end()) return;
    Route route = known->second;
    route.links.push_back({&write, nullptr});
    const auto [news, is_new] = written_.try_emplace(write.address, route);
    if (!is_new && route.links.size() <= news->second.links.size()) news->second = route;
  }

  const Trace& trace_;
  const ReportedAccess& first_;
  Allocation block_{};
  std::map<TaskId, Route> heard_;
  std::map<std::uint64_t, Route> written_;  // by address; each lacks its last read
};

}  // namespace

std::string explain_missing_order(const Trace& trace, std::size_t clients) {
  const ReportedAccess& first = trace.reported.at(0);
  const ReportedAccess& second = trace.reported.at(1);
  RouteFinder finder(trace, first);
  const Route* route = finder.route_to(second);
  if (route == nullptr) {
    return fmt::format("No lock or atomic operation led from {} to {} in between",
                       task_name(first.event.task, clients), task_name(second.event.task, clients));
  }
  const auto step = [&](const Event& event) {
    return fmt::format("{}'s {}{}", task_name(event.task, clients), step_name(event),
                       at_place(trace.stack_of(event)));
  };
  std::vector<std::string> links;
  for (const Link& link : route->links) {
    links.push_back(fmt::format("{} {} {}", step(*link.read),
                                link.write->kind == EventKind::unlock ? "followed" : "saw",
                                step(*link.write)));
  }
  const bool by_lock = route->links.back().write->kind == EventKind::unlock;
  return fmt::format("In between, {}. {}", joined(links, ", and "),
                     by_lock && links.size() == 1
                         ? "Readers of one lock do not order each other"
                         : "That orders them only if the writing side releases and the reading "
                           "side acquires, by its own order or by a fence");
}

std::string suppression_for(const Trace& trace) {
  // Either access will do. A race that is deliberate is most often a reader's.
  const Event& first = trace.reported.at(0).event;
  const Event& second = trace.reported.at(1).event;
  const bool prefers_first = first.kind == EventKind::read || trace.stack_of(second).empty();
  const Stack& stack = trace.stack_of(prefers_first ? first : second);
  if (stack.empty()) return {};
  const Frame& frame = stack.front();
  std::string glob;
  for (const char c :
       frame.function.empty() ? Frame{frame.file}.place() : without_outer_scopes(frame.function)) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) glob += '\\';
    glob += c;
  }
  return "--suppress " + shell_word(glob);
}

}  // namespace hindsight
