#include "checkers/models/versioned_map.hpp"

#include <algorithm>
#include <tuple>

#include "checkers/search/key_solver.hpp"

namespace hindsight {
namespace {

class VersionedMapSolver final : public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    problem_.load(key);
    return problem_;
  }

  bool passes_narrow_search(const KeyHistory& key, NarrowSearch& search) override {
    problem_.load(key);
    return search.finds_order(problem_);
  }

  Restatement restate(const KeyHistory& key, bool /*may_sweep*/) override {
    problem_.load(key);
    const auto stuck = problem_.look_ahead();
    return stuck ? refuted_at(*stuck) : Restatement{&problem_};
  }

 private:
  VersionedMap problem_;
};

}  // namespace

std::unique_ptr<KeySolver> models::VersionedMapModel::make_solver() const {
  return std::make_unique<VersionedMapSolver>();
}

void VersionedMap::load(const KeyHistory& key) {
  intervals.clear();
  copies_.clear();
  key.for_each([&](std::uint32_t number, const Operation& op) {
    const bool is_read = !key.history->model->signature(op.kind).writes();
    intervals.push_back({op.call, op.ret, number, op.pending, is_read});
    copies_.push_back({is_read ? op.result : op.value, op.version, is_read});
  });
  const Entry start = key.initial != nullptr ? *key.initial : Entry{key.key, Atom::null};
  copies_.push_back({start.value, start.version, false});
  initial = key.size();
}

std::optional<std::uint32_t> VersionedMap::tie_put_to_gets(std::span<Interval> group,
                                                           Time deadline) {
  const auto is_put = [](const Interval& op) { return !op.observes; };
  const Copy& copy = copies_[group.front().number];
  const bool is_initial =
      copy.value == copies_.back().value && copy.version == copies_.back().version;
  const auto puts = std::count_if(group.begin(), group.end(), is_put);
  const auto get = std::find_if_not(group.begin(), group.end(), is_put);
  if (get == group.end() || is_initial || puts > 1) return std::nullopt;
  if (puts == 0) return get->number;

  Interval& put = *std::find_if(group.begin(), group.end(), is_put);
  for (const Interval& op : group) {
    if (!op.pending) deadline = std::min(deadline, op.deadline);
    copies_[put.number].held_until = std::max(copies_[put.number].held_until, op.call);
  }
  if (deadline < put.call) return get->number;
  put.pending = false;
  put.deadline = deadline;
  return std::nullopt;
}

std::optional<std::uint32_t> VersionedMap::look_ahead() {
  std::erase_if(intervals, [](const Interval& op) { return op.pending && op.observes; });
  const auto age_of = [&](const Interval& op) {
    return std::pair(copies_[op.number].value != Atom::null, copies_[op.number].version);
  };
  const auto copy_of = [&](const Interval& op) {
    return std::pair(age_of(op), copies_[op.number].value);
  };
  // The agenda keeps this order among equal deadlines, so that lower versions are due first.
  std::sort(intervals.begin(), intervals.end(), [&](const Interval& a, const Interval& b) {
    return std::pair(copy_of(a), a.number) < std::pair(copy_of(b), b.number);
  });

  Time last_get = earliest_time;
  Time last_older_get = earliest_time;
  for (std::size_t i = 0; i < intervals.size(); ++i) {
    if (i > 0 && age_of(intervals[i - 1]) != age_of(intervals[i])) last_older_get = last_get;
    copies_[intervals[i].number].not_before = last_older_get;
    if (intervals[i].observes) last_get = std::max(last_get, intervals[i].call);
  }

  Time first_deadline = latest_time;
  Time first_newer_deadline = latest_time;
  for (std::size_t end = intervals.size(), begin = end; begin-- > 0;) {
    if (begin > 0 && copy_of(intervals[begin - 1]) == copy_of(intervals[begin])) continue;
    const auto group = std::span(intervals).subspan(begin, end - begin);
    if (const auto stuck = tie_put_to_gets(group, first_newer_deadline)) return stuck;
    for (const Interval& op : group) {
      if (!op.pending) first_deadline = std::min(first_deadline, op.deadline);
    }
    if (begin > 0 && age_of(intervals[begin - 1]) != age_of(intervals[begin]))
      first_newer_deadline = first_deadline;
    end = begin;
  }
  return std::nullopt;
}

State VersionedMap::step(State state, std::uint32_t number, Time now) {
  const Copy& copy = copies_[number];
  const Copy& stored = copies_[state];
  const bool absent = stored.value == Atom::null;
  const bool same = copy.value == stored.value && (absent || copy.version == stored.version);
  if (copy.is_read) return same ? state : illegal;
  if (same || (!absent && copy.version < stored.version)) return state;
  return now < copy.not_before || now < stored.held_until ? illegal : number;
}

}  // namespace hindsight
