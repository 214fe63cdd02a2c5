#include "harness/supervisor/runs/unhooked_work.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "workloads/family.hpp"
#include "workloads/generator.hpp"

namespace hindsight {
namespace {

/// What one call did at one address.
struct Use {
  std::uint64_t end = 0;  ///< Of its widest access.
  bool was_read_first = false;
  bool was_written = false;
  bool has_values = false;  ///< Not if an access was wide, or they differ in size.
  std::uint64_t first_value = 0;
  std::uint64_t last_value = 0;

  [[nodiscard]] bool was_changed() const {
    return has_values ? first_value != last_value : was_written;
  }
};
using Uses = std::map<std::uint64_t, Use>;

void add_access(const Event& event, Uses& footprint) {
  const bool only_writes = event.kind == EventKind::write || event.kind == EventKind::store;
  const bool updates = event.kind == EventKind::update || event.kind == EventKind::cas;
  if (!only_writes && !updates && event.kind != EventKind::read && event.kind != EventKind::load)
    return;
  const std::uint64_t end = event.address + event.size;
  const Use first{end, !only_writes, false, true, event.before, event.before};
  Use& use = footprint.try_emplace(event.address, first).first->second;
  use.has_values = use.has_values && event.has_values && end == use.end;
  use.end = std::max(use.end, end);
  if (!only_writes && (!updates || event.failed)) return;
  use.was_written = true;
  use.last_value = event.after;
}

/// One for each call of a round that had one thread.
std::vector<Uses> footprints_in(const Trace& trace, std::span<const std::string> unhooked) {
  // The functions of <string.h> are seen whoever calls them.
  const auto is_unhooked = [&](const Frame& frame) {
    return frame.line == 0 ||
           std::ranges::count(unhooked, std::filesystem::path(frame.file).filename().string()) > 0;
  };
  std::vector<Uses> footprints;
  auto access = trace.accesses.begin();
  for (std::size_t index = 0; index < trace.events.size(); ++index) {
    const Event& event = trace.events[index];
    if (event.kind == EventKind::call) footprints.emplace_back();
    if (!footprints.empty() && event.size != 0) add_access(event, footprints.back());
    for (; access != trace.accesses.end() && access->moment.events <= index + 1; ++access) {
      const bool is_hooked = access->event.has_values ||
                             std::ranges::none_of(trace.stack_of(access->event), is_unhooked);
      if (!footprints.empty() && is_hooked) add_access(access->event, footprints.back());
    }
  }
  return footprints;
}

bool writes_to(const Uses& footprint, std::uint64_t start, std::uint64_t end) {
  return std::any_of(footprint.begin(), footprint.lower_bound(end), [&](const auto& entry) {
    return entry.second.was_written && entry.second.end > start;
  });
}

/// What the hooks saw of a sequence of calls.
class Sightings {
 public:
  explicit Sightings(std::span<const Uses> calls) : calls_(calls) {
    for (const Uses& call : calls) {
      for (const auto& [address, use] : call) {
        if (use.was_written) written_.insert(address);
      }
    }
  }

  /// Whether two calls read the same place, and found that code with hooks had changed it.
  [[nodiscard]] bool saw_a_change(std::size_t first, std::size_t second,
                                  bool one_only_observes) const {
    return std::ranges::any_of(calls_[first], [&](const auto& entry) {
      const std::uint64_t address = entry.first;
      const Use& earlier = entry.second;
      const auto found = calls_[second].find(address);
      if (found == calls_[second].end()) return false;
      const Use& later = found->second;
      if (!earlier.was_read_first || !later.was_read_first) return false;
      if (earlier.has_values && later.has_values) {
        if (earlier.first_value == later.first_value) return false;
        // A helper may link in the structure's nodes, as the C++ library does for a std::set.
        if (is_node(earlier.first_value) || is_node(later.first_value)) return true;
      }
      // What even an observer changes is bookkeeping, such as a count of calls.
      if (one_only_observes && earlier.was_changed() && later.was_changed()) return false;
      return std::ranges::any_of(calls_.subspan(first, second - first), [&](const Uses& call) {
        return writes_to(call, address, earlier.end);
      });
    });
  }

 private:
  /// Whether `value` points at something that code with hooks has filled in.
  [[nodiscard]] bool is_node(std::uint64_t value) const {
    constexpr std::uint64_t largest_header = 64;
    const auto next = written_.lower_bound(value);
    return next != written_.end() && *next - value <= largest_header;
  }

  std::span<const Uses> calls_;
  std::set<std::uint64_t> written_;
};

/// Whether the two must have found the structure in different states.
bool tell_states_apart(const Model& model, const Operation& a, const Operation& b) {
  return std::tie(a.kind, a.key, a.expect, a.version) ==
             std::tie(b.kind, b.key, b.expect, b.version) &&
         a.result != b.result && a.result != a.value && b.result != b.value &&
         !model.signature(a.kind).returns_list() && !model.signature(a.kind).is_compound();
}

OwnWork judge(const History& history, std::span<const Uses> footprints) {
  const std::vector<Operation>& ops = history.operations;
  if (ops.size() != footprints.size()) return OwnWork::unsure;
  const Sightings sightings(footprints);
  // Bookkeeping can be told from contents only in pairs with an observer, so they count apart.
  struct Pairs {
    int all = 0;
    int unseen = 0;
  };
  std::array<Pairs, 2> groups{};
  for (std::size_t second = 0; second < ops.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      if (!tell_states_apart(*history.model, ops[first], ops[second])) continue;
      const bool one_observes =
          only_observes(*history.model, ops[first]) || only_observes(*history.model, ops[second]);
      Pairs& group = groups.at(one_observes ? 1 : 0);
      ++group.all;
      if (!sightings.saw_a_change(first, second, one_observes)) ++group.unseen;
    }
  }
  // An adapter's own count of the contents explains most pairs, so a small share has to be enough.
  if (std::ranges::any_of(groups, [](Pairs group) { return group.unseen * 20 > group.all; }))
    return OwnWork::unhooked;
  return groups[0].all + groups[1].all == 0 ? OwnWork::unsure : OwnWork::hooked;
}

/// Few keys and many calls, so that each call recurs with each of its answers.
Scenario probing_scenario(const Capabilities& can) {
  Scenario scenario;
  Generator({.kind = WorkloadKind::uniform, .threads = 1, .operations = 96, .keys = 4}, can, 1)
      .generate(0, scenario);
  family_of(can)->make_sequential(scenario);
  // A set-up and closing reads are not traced as events are.
  Steps& steps = scenario.threads.front();
  steps.insert(steps.begin(), scenario.setup.begin(), scenario.setup.end());
  steps.insert(steps.end(), scenario.closing.begin(), scenario.closing.end());
  return {.threads = {steps}};
}

}  // namespace

OwnWork find_own_work(const Capabilities& can, std::span<const std::string> unhooked_parts,
                      const Trials& trials) {
  const SavedRound probe{
      .origin = RoundOrigin{}, .scenario = probing_scenario(can), .schedule = Schedule{}};
  const Trial result = trials.trial(probe);
  if (!result.found_nothing()) return OwnWork::unsure;
  const Trace& trace = result.round.value().trace.value();
  if (trace.accesses_lost > 0) return OwnWork::unsure;
  return judge(result.round->history, footprints_in(trace, unhooked_parts));
}

}  // namespace hindsight
