#include "workloads/collection_family.hpp"

#include <algorithm>
#include <numeric>

#include "workloads/collection_rules.hpp"

namespace hindsight {
namespace {

struct Role {
  bool adds = false;
  bool removes = false;
};

/// Decides what each thread may do. Thread 0 ran the set-up, so it may always add.
class Cast {
 public:
  Cast(const Capabilities& can, std::size_t threads, Random& random)
      : can_(can), random_(random), prefers_waits_(can.has_waits() && random.one_in(2)) {
    // A call can wait only if others are sure to wake it, which is easiest if each has one job.
    const bool specialises = random.one_in(3) != prefers_waits_;
    const bool is_deque = can.model->discipline == Discipline::either_end;
    const std::size_t fewest_producers =
        threads - std::min<std::size_t>(threads, can.max_consumers);
    const std::size_t most_producers = std::min<std::size_t>(threads, can.max_producers);
    std::size_t producers = most_producers;
    std::size_t consumers = threads - fewest_producers;
    if (specialises && threads > 1) {
      const std::size_t most = std::min(most_producers, threads - 1);
      producers = random.between(std::clamp<std::size_t>(fewest_producers, 1, most), most);
      consumers = std::min(consumers, threads - producers);
    }
    for (std::size_t i = 0; i < threads; ++i)
      roles_.push_back(is_deque ? Role{i == 0, true}
                                : Role{i < producers, i >= threads - consumers});
  }

  [[nodiscard]] Role role_of(std::size_t thread) const { return roles_[thread]; }

  /// Empty if the thread has no such call.
  std::optional<OpKind> kind_for(std::size_t thread, Effect effect) {
    const Caller barred = thread == 0 ? Caller::thief : Caller::owner;
    const bool waits = prefers_waits_ && !random_.sometimes();
    std::optional<OpKind> found;
    for (const Signature& operation : can_.model->operations) {
      const bool fits = operation.effect == effect && operation.caller != barred &&
                        !operation.is_batch() && can_.operations.has(operation.kind);
      if (fits && (!found || operation.waits == waits)) found = operation.kind;
    }
    return found;
  }

  /// `adding` of `total` is the chance of an add, if the thread may both add and remove.
  std::optional<OpKind> draw(std::size_t thread, std::uint32_t adding, std::uint32_t total) {
    const Role role = roles_[thread];
    const bool adds = role.adds && (!role.removes || random_.below(total) < adding);
    const std::optional<OpKind> kind = kind_for(thread, adds ? Effect::adds : Effect::removes);
    return kind || !role.adds ? kind : kind_for(thread, Effect::adds);
  }

 private:
  const Capabilities& can_;
  Random& random_;
  bool prefers_waits_;
  std::vector<Role> roles_;
};

/// The removal that a set-up can use, if there is one.
std::optional<OpKind> removal_alone(const Capabilities& can) {
  const OpKind kind = can.closing_read().value();
  return can.model->signature(kind).caller == Caller::thief ? std::nullopt : std::optional(kind);
}

/// Makes batches of some of the runs of pushes and of pops, if the structure has those. In half of
/// the lists they take only half of the values, so that single calls meet every state too.
void form_batches(Steps& steps, StepMaker& maker, Random& random) {
  if (!maker.can().has_compound_calls() || steps.empty()) return;
  const std::size_t longest = random.of_any_scale(std::min(2 * steps.size(), batch_limit));
  const std::size_t rarity = random.one_in(2) ? 2 : longest;
  for (std::size_t first = 0; first < steps.size();) {
    const Step element{.kind = steps[first].kind, .batch = maker.new_batch()};
    const bool is_offered = (element.kind == OpKind::push || element.kind == OpKind::pop) &&
                            maker.can().operations.has(element.call());
    const std::size_t length =
        is_offered && random.one_in(rarity) ? random.between<std::size_t>(1, longest) : 0;
    std::size_t end = first;
    for (; end < std::min(first + length, steps.size()) && steps[end].kind == element.kind &&
           steps[end].batch == 0;
         ++end)
      steps[end].batch = element.batch;
    first = std::max(end, first + 1);
  }
}

void number_values(const Capabilities& can, std::int64_t first, Random& random,
                   Scenario& scenario) {
  std::vector<Step*> adds;
  const auto collect = [&](Steps& steps) {
    for (Step& step : steps) {
      if (step.adds()) adds.push_back(&step);
    }
  };
  collect(scenario.setup);
  std::ranges::for_each(scenario.threads, collect);
  if (can.model->discipline == Discipline::least) random.shuffle(std::span(adds));
  for (Step* add : adds) add->value = first++;
}

/// Values that go in and out again move a ring's indices on, and leave nodes to be reused.
std::size_t draw_setup(const Plan& plan, const Capabilities& can, Random& random, Steps& setup) {
  const Step add{can.adder().value()};
  const std::optional<OpKind> remove = removal_alone(can);
  const std::int64_t wanted = plan.size.keys * plan.filled_percent / 100;
  const auto held = static_cast<std::size_t>(std::min(wanted, room_in(can)));
  setup.clear();
  if (remove && plan.filled_percent > 0 && random.one_in(3)) {
    for (auto pairs = random.between(1U, plan.size.keys) / 2; pairs > 0; --pairs)
      setup.insert(setup.end(), {add, Step{*remove}});
  }
  setup.insert(setup.end(), held, add);
  if (remove) setup.insert(setup.end(), held * plan.erased_percent / 100, Step{*remove});
  return held;
}

/// The weight of the adds in `mix`, and of all its operations.
std::pair<std::uint32_t, std::uint32_t> weights_in(const Mix& mix) {
  std::uint32_t adding = 0;
  for (const Signature& operation : structure_operations)
    adding +=
        operation.effect == Effect::adds ? mix.at(static_cast<std::size_t>(operation.kind)) : 0;
  return {adding, std::accumulate(mix.begin(), mix.end(), 0U)};
}

/// The plan's keys are the values that the set-up may add. Returns how many it holds at once.
std::size_t draw_collection_round(const Plan& plan, const Capabilities& can,
                                  std::int64_t first_value, Random& random, Scenario& scenario) {
  const std::size_t held = draw_setup(plan, can, random, scenario.setup);
  Cast cast(can, plan.size.threads, random);
  const std::array weights{weights_in(plan.early_mix), weights_in(plan.late_mix)};
  const std::uint32_t length = plan.size.operations;
  StepMaker maker(can);
  scenario.threads.resize(plan.size.threads);
  for (std::size_t thread = 0; thread < scenario.threads.size(); ++thread) {
    Steps& steps = scenario.threads[thread];
    steps.clear();
    for (auto left = plan.uneven ? random.between(1U, length) : length; left > 0; --left) {
      const auto [adding, total] = weights.at(2 * steps.size() < length ? 0 : 1);
      if (const auto kind = cast.draw(thread, adding, total)) steps.push_back({*kind});
    }
    form_batches(steps, maker, random);
  }
  close_by_draining(scenario, can, round_operation_limit + key_limit + 1);
  number_values(can, first_value, random, scenario);
  return held;
}

class CollectionRaceCalls final : public RaceCalls {
 public:
  CollectionRaceCalls(const Target& target, const Capabilities& can, std::uint32_t threads,
                      Random& random)
      : target_(target),
        can_(can),
        random_(random),
        threads_(threads),
        cast_(can, threads, random) {}

  [[nodiscard]] std::size_t thread_of_target() const override {
    return target_.step().adds() || cast_.role_of(0).removes ? 0 : threads_ - 1;
  }

  void add_call(std::size_t thread, Steps& steps) override {
    constexpr std::size_t longest_short_batch = 8;
    add_run(thread, can_.has_compound_calls() ? random_.of_any_scale(longest_short_batch) : 1, {},
            steps);
  }

  /// It only adds, only removes, or does both alike.
  void add_run(std::size_t thread, std::size_t length, const Step& /*paused*/,
               Steps& steps) override {
    for (const std::uint32_t adding = random_.between(0U, 2U); length > 0; --length) {
      if (const auto kind = cast_.draw(thread, adding, 2)) steps.push_back(maker_.make(*kind, 0));
    }
  }

  /// To drain a large collection each time would cost far more than the race.
  void finish(Scenario& scenario) override {
    constexpr std::size_t usually_drained = 16;
    for (Steps& steps : scenario.threads) form_batches(steps, maker_, random_);
    close_by_draining(scenario, can_,
                      random_.one_in(usually_drained) ? 2 * longest_run : usually_drained,
                      target_.contents.values());
  }

 private:
  const Target& target_;
  const Capabilities& can_;
  Random& random_;
  std::size_t threads_;
  Cast cast_;
  StepMaker maker_ = target_.script.maker;
};

class CollectionFamily final : public Family {
 public:
  using Family::Family;

  [[nodiscard]] std::optional<std::string> why_untestable() const override {
    if (!can().adder()) return "it has no push, so it would stay empty";
    if (!can().closing_read()) return "it has no pop, so nothing can be checked";
    return std::nullopt;
  }

  [[nodiscard]] std::optional<std::string> why_not_soakable() const override {
    if (auto reason = Family::why_not_soakable()) return reason;
    const std::optional<OpKind> removal = removal_alone(can());
    if (removal && !Step{*removal}.waits()) return std::nullopt;
    return "soak must empty it between phases, and it has no pop";
  }

  [[nodiscard]] std::size_t closing_calls_per_call() const override { return 1; }

  std::size_t write_round(RoundDraft& draft, Scenario& scenario) const override {
    // As with keys, one that states no limit need not hold more unless the user asks for that.
    Capabilities asked = can();
    if (draft.workload.operations == 0)
      asked.max_keys = std::min(asked.max_keys, std::max(most_keys_unasked, draft.workload.keys));
    return draw_collection_round(draft.plan, asked, draft.first_value, draft.random, scenario);
  }

  [[nodiscard]] std::optional<std::string> broken_restriction(
      const Scenario& scenario) const override {
    if (auto broken = Family::broken_restriction(scenario)) return broken;
    Scenario kept = scenario;
    std::optional<std::string> reason = keep_collection_rules(kept, can());
    return reason || kept == scenario ? reason : "steals on the owner's thread";
  }

  /// A script has no closing calls, and gets those that its replay would.
  void mend(Scenario& scenario) const override {
    close_by_draining(scenario, can(),
                      scenario.closing.empty() ? scenario.size() + 1 : scenario.closing.size());
  }

  void make_sequential(Scenario& scenario) const override {
    merge_threads(scenario);
    std::erase_if(scenario.threads.front(), [&](const Step& step) {
      return can().model->signature(step.kind).caller == Caller::thief;
    });
    mend(scenario);
  }

  /// A history of pushes and pops need not say which collection it is of.
  [[nodiscard]] const Model* model_for_recordings() const override { return can().model; }

  void close(Scenario& scenario, const std::function<void()>& check) const override {
    check();
    if (scenario.closing.empty()) close_by_draining(scenario, can(), scenario.size() + 1);
  }

  /// It fills to its size, or as far as the structure allows, and then churns and drains. Even a
  /// small structure gets that many values pushed through it, so that a ring wraps.
  void write_script(const ScriptRecipe& recipe, Random& random, Script& script) const override {
    const OpKind add = can().adder().value();
    const std::optional<OpKind> remove = removal_alone(can());
    const std::int64_t fullest =
        std::min<std::int64_t>(std::min(recipe.size, recipe.most_keys), room_in(can()));
    std::int64_t held = 0;
    const auto move_to = [&](std::int64_t level) {
      for (; held < level; ++held) script.steps.push_back(script.maker.make(add, 0));
      for (; held > level && remove; --held) script.steps.push_back({*remove});
    };
    // A ring that has been popped from is wrapped when it grows.
    const bool pops_while_filling = remove && random.one_in(2);
    for (std::int64_t level = 1; level <= fullest; ++level) {
      move_to(level);
      if (pops_while_filling && random.sometimes()) move_to(level - 1);
    }
    move_to(fullest);
    const std::int64_t level =
        random.one_in(2) ? random.below(fullest) : std::min<std::int64_t>(fullest - 1, 2);
    move_to(level);
    const std::size_t end = script.steps.size() + 2 * std::size_t{recipe.size};
    while (remove && script.steps.size() < end) {
      move_to(std::min(fullest, level + random.between<std::int64_t>(1, 4)));
      move_to(level);
    }
    move_to(0);
    form_batches(script.steps, script.maker, random);
    // A wait that a failed push could leave without a value cannot be in it.
    Scenario alone{.setup = std::move(script.steps)};
    keep_collection_rules(alone, can());
    script.steps = std::move(alone.setup);
    script.fullest = static_cast<std::size_t>(fullest);
  }

  std::unique_ptr<RaceCalls> race_calls(const Target& target, std::uint32_t threads,
                                        Random& random) const override {
    return std::make_unique<CollectionRaceCalls>(target, can(), threads, random);
  }
};

}  // namespace

std::unique_ptr<Family> collection_family(const Capabilities& can) {
  return std::make_unique<CollectionFamily>(can);
}

}  // namespace hindsight
