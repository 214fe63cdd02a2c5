#include "checkers/models/collections.hpp"

#include "checkers/collections/collection_problem.hpp"
#include "checkers/collections/collection_sweep.hpp"
#include "checkers/search/key_solver.hpp"

namespace hindsight::models {
namespace {

/// A collection has no keys, so its one key's operations are the history's, in order.
class CollectionSolver final : public KeySolver {
 public:
  Problem& load(const KeyHistory& key) override {
    problem_.load(*key.history);
    return problem_;
  }

  std::optional<KeyResult> sweep(const KeyHistory& key, std::optional<Algorithm> forced,
                                 WriteOrder* order) override {
    if (forced != Algorithm::wing_gong && order == nullptr) {
      const auto [fault, obstacle] = sweep_.check(*key.history);
      if (fault) return KeyResult{{Verdict::violation, Limit::none, fault->operation}, by_sweep};
      if (obstacle.empty()) return KeyResult{{}, by_sweep};
    }
    if (!key.history->promises.weak_order) return std::nullopt;
    problem_.load(*key.history);
    if (problem_.is_exact()) return std::nullopt;
    return KeyResult{{Verdict::unknown, Limit::producers}};
  }

  std::string obstacle_to(Algorithm sweep, const KeyHistory& key) override {
    return sweep == by_sweep ? std::string(sweep_.check(*key.history).obstacle)
                             : KeySolver::obstacle_to(sweep, key);
  }

 private:
  static constexpr Algorithm by_sweep = Algorithm::collection_sweep;

  CollectionSweep sweep_;
  CollectionProblem problem_;
};

}  // namespace

std::unique_ptr<KeySolver> Collection::make_solver() const {
  return std::make_unique<CollectionSolver>();
}

}  // namespace hindsight::models
