#include "checkers/models/collections.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "checkers/base/text.hpp"
#include "checkers/collections/batches.hpp"
#include "checkers/collections/collection_problem.hpp"
#include "checkers/collections/collection_sweep.hpp"
#include "checkers/search/key_solver.hpp"

namespace hindsight::models {
namespace {

class CollectionSolver final : public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    problem_.load(alone(key), key.history->lists);
    return problem_;
  }

  std::optional<KeyResult> sweep(const KeyHistory& key, std::optional<Algorithm> forced,
                                 WriteOrder* order) override {
    if (forced != Algorithm::wing_gong && order == nullptr && !has_batches(*key.history)) {
      const auto [fault, obstacle] = sweep_.check(alone(key));
      if (fault) return KeyResult{{Verdict::violation, Limit::none, fault->operation}, by_sweep};
      if (obstacle.empty()) return KeyResult{{}, by_sweep};
    }
    if (!key.history->promises.weak_order) return std::nullopt;
    problem_.load(alone(key), key.history->lists);
    if (problem_.is_exact()) return std::nullopt;
    return KeyResult{{Verdict::unknown, Limit::producers}};
  }

  std::string obstacle_to(Algorithm sweep, const KeyHistory& key) override {
    if (sweep == by_sweep && has_batches(*key.history)) return "a history with atomic batches";
    return sweep == by_sweep ? std::string(sweep_.check(alone(key)).obstacle)
                             : KeySolver::obstacle_to(sweep, key);
  }

 private:
  static constexpr Algorithm by_sweep = Algorithm::collection_sweep;

  /// A history whose operations are the key's, in order. Valid until the next call.
  const History& alone(const KeyHistory& key) {
    if (key.size() == key.history->operations.size()) return *key.history;
    one_key_ = empty_like(*key.history);
    one_key_.operations.reserve(key.size());
    key.for_each(
        [&](std::uint32_t /*number*/, const Operation& op) { one_key_.operations.push_back(op); });
    return one_key_;
  }

  History one_key_;
  CollectionSweep sweep_;
  CollectionProblem problem_;
};

}  // namespace

std::unique_ptr<KeySolver> Collection::make_solver() const {
  return std::make_unique<CollectionSolver>();
}

bool Collection::could_be_impossible(const Operation& op, const PromiseTable& made) const {
  if (signature(op.kind).effect == Effect::adds) return made.capacity != 0;
  return op.result != Atom::missing;
}

std::string Collection::describe_contents(const History& history, const Entry& /*entry*/) const {
  if (history.initial.size() > most_initial_listed)
    return "holds " + counted(history.initial.size(), "value");
  std::vector<std::string> values;
  values.reserve(history.initial.size());
  for (const Entry& entry : history.initial) values.push_back(history.atoms.display(entry.value));
  return "holds " + joined(values, " and ");
}

std::string Collection::describe_size(std::uint64_t size, std::string_view when) const {
  return fmt::format("{} {}", counted(size, "value"), when);
}

}  // namespace hindsight::models
