#include "workloads/object_family.hpp"

#include <algorithm>
#include <numeric>

namespace hindsight {
namespace {

/// An object's whole state is searched at once, and nothing is known of it that would make that
/// quicker.
constexpr RoundSize largest_object_round{4, 32, 12};

/// Draws the calls of an object, on some keys.
class ObjectCalls {
 public:
  ObjectCalls(const Capabilities& can, std::span<const std::int64_t> keys, std::int64_t first_value,
              Random& random)
      : operations_(can.model->operations),
        keys_(keys),
        random_(random),
        next_value_(first_value) {}

  /// Its first key is `key`, and any other is drawn.
  Step call(const Signature& operation, std::int64_t key) {
    Step step{operation.kind};
    for (std::size_t i = 0; i < operation.draws.size(); ++i) {
      std::int64_t& argument = step.*own_argument_fields.at(i);
      switch (operation.draws.at(i)) {
        case Draw::none: break;
        case Draw::key: argument = std::exchange(key, random_.one_of(keys_)); break;
        case Draw::value: argument = next_value_++; break;
        case Draw::amount: argument = random_.between(1, 3); break;
      }
    }
    return step;
  }

  Step any_call(std::int64_t key) { return call(random_.one_of(operations_), key); }
  Step any_call() { return any_call(random_.one_of(keys_)); }

  /// Calls that have a result, for each key in turn. Those that take only keys are likelier to be
  /// reads, so they come first.
  void write_closing(Steps& closing) {
    std::vector<const Signature*> telling;
    for (const Signature& operation : operations_) {
      if (operation.result != ResultType::none) telling.push_back(&operation);
    }
    random_.shuffle(std::span(telling));
    std::stable_partition(telling.begin(), telling.end(), [](const Signature* operation) {
      return std::ranges::all_of(operation->draws, [](Draw draw) { return draw <= Draw::key; });
    });
    closing.clear();
    for (const Signature* operation :
         std::span(telling).first(std::min<std::size_t>(telling.size(), 2))) {
      const bool takes_key = std::ranges::count(operation->draws, Draw::key) > 0;
      for (const std::int64_t key : keys_.first(takes_key ? keys_.size() : 1))
        closing.push_back(call(*operation, key));
    }
  }

 private:
  std::span<const Signature> operations_;
  std::span<const std::int64_t> keys_;
  Random& random_;
  std::int64_t next_value_;
};

class ObjectRaceCalls final : public RaceCalls {
 public:
  /// The script's values are all below the first of these.
  ObjectRaceCalls(const Target& target, const Capabilities& can, Random& random)
      : target_(target),
        can_(can),
        random_(random),
        calls_(can, target.script.keys, lowest_written + 3 * std::ssize(target.script.steps),
               random) {}

  void add_call(std::size_t /*thread*/, Steps& steps) override {
    steps.push_back(
        calls_.any_call(target_.script.keys[random_.one_of(random_.one_of(target_.clusters))]));
  }

  void add_run(std::size_t thread, std::size_t length, const Step& /*paused*/,
               Steps& steps) override {
    while (steps.size() < std::min<std::size_t>(length, largest_object_round.operations))
      add_call(thread, steps);
  }

  void finish(Scenario& scenario) override {
    calls_.write_closing(scenario.closing);
    drop_excess_additions(scenario, can_.max_additions);
  }

 private:
  const Target& target_;
  const Capabilities& can_;
  Random& random_;
  ObjectCalls calls_;
};

class ObjectFamily final : public Family {
 public:
  using Family::Family;

  [[nodiscard]] std::optional<std::string> why_untestable() const override {
    if (can().with_results.bits != 0) return std::nullopt;
    return "none of its operations returns a result, so nothing can be checked";
  }

  [[nodiscard]] std::optional<std::string> why_not_soakable() const override {
    return "soak must read the contents back between phases, and an object has no way to";
  }

  [[nodiscard]] RoundSize affordable(const RoundSize& size) const override {
    constexpr RoundSize most = largest_object_round;
    return {std::min(size.threads, most.threads), std::min(size.operations, most.operations),
            std::min(size.keys, most.keys)};
  }

  std::size_t write_round(RoundDraft& draft, Scenario& scenario) const override {
    const Plan& plan = draft.plan;
    ObjectCalls calls(can(), draft.keys, draft.first_value, draft.random);
    scenario.setup.resize(plan.size.keys * plan.filled_percent / 50);
    for (Step& step : scenario.setup) step = calls.any_call();
    const std::uint32_t length = plan.size.operations;
    scenario.threads.resize(plan.size.threads);
    for (Steps& steps : scenario.threads) {
      steps.resize(plan.uneven ? draft.random.between(1U, length) : length);
      for (std::uint32_t i = 0; i < steps.size(); ++i) {
        const Signature& operation =
            draw(2 * i < length ? plan.early_mix : plan.late_mix, draft.random);
        steps[i] = calls.call(
            operation, draft.keys[draft.picker.pick(operation.kind, i, length, draft.random)]);
      }
    }
    calls.write_closing(scenario.closing);
    return plan.size.keys;
  }

  /// The model must go through the whole set-up in each round.
  [[nodiscard]] std::uint32_t largest_script(std::uint32_t /*most_keys*/) const override {
    return 2 * largest_object_round.keys;
  }

  void write_script(const ScriptRecipe& recipe, Random& random, Script& script) const override {
    script.fullest =
        random.of_any_scale(std::min({recipe.size, recipe.most_keys, largest_object_round.keys}));
    draw_keys(static_cast<std::uint32_t>(script.fullest), can().keys, random, script.keys);
    ObjectCalls calls(can(), script.keys, lowest_written, random);
    script.steps.resize(recipe.size);
    for (Step& step : script.steps) step = calls.any_call();
  }

  std::unique_ptr<RaceCalls> race_calls(const Target& target, std::uint32_t /*threads*/,
                                        Random& random) const override {
    return std::make_unique<ObjectRaceCalls>(target, can(), random);
  }

  [[nodiscard]] bool has_known_contents() const override { return false; }

 private:
  /// A workload of reads or of erases has no weight for operations of which nothing is known.
  const Signature& draw(const Mix& mix, Random& random) const {
    const std::uint32_t total = std::accumulate(mix.begin(), mix.end(), 0U);
    if (total == 0) return random.one_of(can().model->operations);
    std::size_t index = 0;
    for (std::uint32_t ticket = random.below(total); ticket >= mix.at(index);)
      ticket -= mix.at(index++);
    return can().model->signature(static_cast<OpKind>(index));
  }
};

}  // namespace

std::unique_ptr<Family> object_family(const Capabilities& can) {
  return std::make_unique<ObjectFamily>(can);
}

}  // namespace hindsight
