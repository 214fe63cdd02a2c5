#include "checkers/witness/reachable_results.hpp"

#include <algorithm>
#include <set>

#include "checkers/search/key_solver.hpp"
#include "checkers/search/wing_gong.hpp"
#include "checkers/sweeps/key_partition.hpp"

namespace hindsight {
namespace {

/// Another problem, noting each state in which one of its operations is tried.
class WatchedProblem final : public Problem {
 public:
  WatchedProblem(Problem& inner, std::uint32_t watched) : inner_(inner), watched_(watched) {
    intervals = inner.intervals;
    initial = inner.initial;
  }

  State step(State state, std::uint32_t number, Time now) override {
    if (number == watched_) states_.insert(state);
    return inner_.step(state, number, now);
  }

  [[nodiscard]] bool interchangeable(std::uint32_t a, std::uint32_t b, Time now) const override {
    return a != watched_ && b != watched_ && inner_.interchangeable(a, b, now);
  }

  [[nodiscard]] std::size_t bytes() const override {
    constexpr std::size_t bytes_per_state = 48;
    return inner_.bytes() + states_.size() * bytes_per_state;
  }

  [[nodiscard]] const std::set<State>& states() const { return states_; }

 private:
  Problem& inner_;
  std::uint32_t watched_;
  std::set<State> states_;
};

}  // namespace

ReachableResults reachable_results(const Excerpt& failing, const AtomTable& atoms,
                                   const CheckLimits& limits) {
  constexpr std::size_t most_results = 64;
  History history{.atoms = atoms};
  failing.copy_to(history);
  KeyPartition partition;
  partition.split(history);
  const std::unique_ptr<KeySolver> solver = failing.model->make_solver();
  const auto culprit = static_cast<std::uint32_t>(failing.finished() - 1);
  WatchedProblem problem(solver->load(partition.history_of(0)), culprit);

  ReachableResults found{.is_complete = WingGong().search(problem, limits, nullptr).verdict ==
                                        Verdict::violation};
  for (const State state : problem.states()) {
    const Atom result = solver->result_in(state, culprit);
    if (result == Atom::missing || std::ranges::count(found.results, result) > 0) continue;
    if (found.results.size() == most_results) return {std::move(found.results), false};
    found.results.push_back(result);
  }
  return found;
}

}  // namespace hindsight
