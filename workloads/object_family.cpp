#include "workloads/object_family.hpp"

#include <algorithm>
#include <numeric>

namespace hindsight {
namespace {

class ObjectRoundWriter {
 public:
  ObjectRoundWriter(const Plan& plan, const Capabilities& can, std::int64_t first_value,
                    Random& random)
      : plan_(plan), can_(can), random_(random), next_value_(first_value) {
    draw_keys(plan.size.keys, random, keys_);
    picker_.start(plan, random);
  }

  void write(Scenario& scenario) {
    const std::span<const Signature> operations = can_.model->operations;
    scenario.setup.resize(plan_.size.keys * plan_.filled_percent / 50);
    for (Step& step : scenario.setup)
      step = call(operations[random_.below(operations.size())], keys_[random_.below(keys_.size())]);
    const std::uint32_t length = plan_.size.operations;
    scenario.threads.resize(plan_.size.threads);
    for (Steps& steps : scenario.threads) {
      steps.resize(plan_.uneven ? random_.between(1U, length) : length);
      for (std::uint32_t i = 0; i < steps.size(); ++i) {
        const Signature& operation = draw(2 * i < length ? plan_.early_mix : plan_.late_mix);
        steps[i] = call(operation, keys_[picker_.pick(operation.kind, i, length, random_)]);
      }
    }
    write_closing(scenario.closing);
  }

 private:
  /// A workload of reads or of erases has no weight for operations of which nothing is known.
  const Signature& draw(const Mix& mix) {
    const std::span<const Signature> operations = can_.model->operations;
    const std::uint32_t total = std::accumulate(mix.begin(), mix.end(), 0U);
    if (total == 0) return operations[random_.below(operations.size())];
    std::size_t index = 0;
    for (std::uint32_t ticket = random_.below(total); ticket >= mix.at(index);)
      ticket -= mix.at(index++);
    return can_.model->signature(static_cast<OpKind>(index));
  }

  /// Its first key is `key`, and any other is drawn.
  Step call(const Signature& operation, std::int64_t key) {
    Step step{operation.kind};
    for (std::size_t i = 0; i < operation.draws.size(); ++i) {
      std::int64_t& argument = step.*own_argument_fields.at(i);
      switch (operation.draws.at(i)) {
        case Draw::none: break;
        case Draw::key: argument = std::exchange(key, keys_[random_.below(keys_.size())]); break;
        case Draw::value: argument = next_value_++; break;
        case Draw::amount: argument = random_.between(1, 3); break;
      }
    }
    return step;
  }

  /// Calls that have a result, for each key in turn. Those that take only keys are likelier to be
  /// reads, so they come first.
  void write_closing(Steps& closing) {
    std::vector<const Signature*> telling;
    for (const Signature& operation : can_.model->operations) {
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
      for (const std::int64_t key : std::span(keys_).first(takes_key ? keys_.size() : 1))
        closing.push_back(call(*operation, key));
    }
  }

  const Plan& plan_;
  const Capabilities& can_;
  Random& random_;
  std::int64_t next_value_;
  std::vector<std::int64_t> keys_;
  KeyPicker picker_;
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

  /// Its whole state is searched at once, and nothing is known of it that would make that quicker.
  [[nodiscard]] RoundSize affordable(const RoundSize& size) const override {
    constexpr RoundSize most{4, 32, 12};
    return {std::min(size.threads, most.threads), std::min(size.operations, most.operations),
            std::min(size.keys, most.keys)};
  }

  std::size_t write_round(RoundDraft& draft, Scenario& scenario) const override {
    ObjectRoundWriter(draft.plan, can(), draft.first_value, draft.random).write(scenario);
    return draft.plan.size.keys;
  }
};

}  // namespace

std::unique_ptr<Family> object_family(const Capabilities& can) {
  return std::make_unique<ObjectFamily>(can);
}

}  // namespace hindsight
