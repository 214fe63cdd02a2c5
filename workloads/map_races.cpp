// Thread 0 makes the rare call, and may go on to a run of others. The rest make the same one, or
// calls on keys near it or related to it, or sweep over its neighbours.
#include <algorithm>
#include <array>
#include <iterator>

#include "workloads/map_family.hpp"

namespace hindsight {
namespace {

class RaceWriter {
 public:
  RaceWriter(const TurningPoint& point, const Capabilities& can, StepMaker maker, Random& random)
      : point_(point),
        can_(can),
        maker_(maker),
        random_(random),
        rare_(point.upcoming.front()),
        middle_(static_cast<std::size_t>(std::ranges::lower_bound(point.keys, rare_.key) -
                                         point.keys.begin())) {}

  void write_first_thread(Steps& steps) {
    steps.assign(1, rare_);
    const std::uint32_t sequel = random_.below(16U);
    if (sequel < 5) sweep(steps, Effect::removes);
    if (sequel == 5) continue_script(steps, 3);
    if (sequel == 6 || sequel == 7) steps.push_back(any_call(true));
    // Long work, so that a parked rival may miss a second split or resize as well.
    if (sequel == 8) continue_script(steps, draw_long_run());
    if (sequel == 9) sweep(steps, Effect::adds, draw_long_run());
  }

  void write_rival(Steps& steps) {
    steps.clear();
    const bool may_write = !can_.single_writer;
    if (!can_.promises.empty() && random_.one_in(3)) {
      do {
        if (const auto step = promised_call(/*is_alone=*/false)) steps.push_back(*step);
      } while (steps.size() < 3 && random_.one_in(3));
      if (!steps.empty()) return;
    }
    const std::uint32_t kind = random_.below(16U);
    if (kind < 2 && may_write) {
      steps.push_back(call(rare_.kind, rare_.key));
    } else if (kind >= 2 && kind < 5) {
      sweep(steps, Effect::reads);
    } else if (kind == 5 && may_write) {
      sweep(steps, random_.one_in(2) ? Effect::removes : Effect::adds);
    } else if (kind == 6 || kind == 7) {
      steps.push_back(call(maker_.draw_kind(Effect::reads, random_), rare_.key));
    }
    if (!steps.empty()) return;
    do {
      steps.push_back(any_call(may_write));
    } while (steps.size() < 4 && random_.one_in(3));
  }

  void resize(Steps& steps, std::size_t length, bool may_write) {
    while (steps.size() < length) steps.push_back(any_call(may_write));
    steps.resize(length);
  }

  /// Reads each key that was written, and now and then the many that a rare operation may have
  /// moved.
  void write_closing(Scenario& scenario) {
    std::vector<std::int64_t> keys = point_.related;
    for (const Steps& steps : scenario.threads) {
      for (const Step& step : steps) {
        if (step.writes() && !step.is_multikey()) keys.push_back(step.key);
      }
    }
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    scenario.closing.clear();
    if (!can_.promises.empty() && random_.one_in(4)) {
      if (const auto step = promised_call(/*is_alone=*/true); step && !step->writes())
        scenario.closing.push_back(*step);
    }
    const OpKind read = can_.closing_read().value();
    if (reads_every_key(structure_operation(read))) keys.resize(can_list_all() ? 1 : 0);
    for (const std::int64_t key : keys) scenario.closing.push_back(call(read, key));
    if (random_.one_in(32))
      read_around(point_.keys, middle_, most_race_closing_reads, can_, maker_, scenario.closing);
  }

 private:
  Step call(OpKind kind, std::int64_t key) {
    const Contents::Held* held = point_.contents.find(key);
    return maker_.make(kind, key, held != nullptr ? held->value : 0);
  }

  /// Threads add a few thousand keys at most.
  [[nodiscard]] bool can_list_all() const {
    return point_.contents.size() <= result_entry_limit / 2;
  }

  /// Near the rare key. A call on every key is the rarer the more there are.
  std::optional<Step> promised_call(bool is_alone) {
    constexpr std::size_t affordable_keys = 512;
    const Signature* drawn = nullptr;
    std::uint32_t candidates = 0;
    for (const Signature& operation : structure_operations) {
      const bool is_offered =
          is_alone ? can_.operations.has(operation.kind) : can_.may_overlap(operation.kind);
      if (!is_offered || !operation.needs_promise) continue;
      if (!operation.takes_key() &&
          !(can_list_all() && random_.one_in(2 + point_.contents.size() / affordable_keys)))
        continue;
      if (random_.one_in(++candidates)) drawn = &operation;
    }
    if (drawn == nullptr) return std::nullopt;
    if (!drawn->is_multikey() || !drawn->takes_key()) return call(drawn->kind, draw_key());
    const std::size_t first = middle_ - random_.below(draw_distance(middle_) + 1);
    const std::size_t end =
        middle_ + 1 + random_.below(draw_distance(point_.keys.size() - 1 - middle_) + 1);
    if (!drawn->takes_range())
      return Step{drawn->kind,
                  draw_bound(point_.keys, random_.one_in(2) ? first : end - 1, random_)};
    const std::int64_t from = draw_bound(point_.keys, first, random_);
    return Step{drawn->kind, from, draw_bound(point_.keys, end, random_)};
  }

  /// Node sizes are not known, so each power of two is as likely as any other.
  std::size_t draw_distance(std::size_t most) {
    const std::size_t scale = std::size_t{2} << random_.below(9U);
    return std::min(most, random_.between(scale / 2, scale));
  }

  std::size_t draw_long_run() { return longest_run >> random_.below(4U); }

  void continue_script(Steps& steps, std::size_t most) const {
    const std::span<const Step> next = point_.upcoming.subspan(1);
    std::ranges::copy(next.first(std::min(next.size(), most)), std::back_inserter(steps));
  }

  std::int64_t draw_key() {
    const std::uint32_t kind = random_.below(8U);
    if (kind < 2) return rare_.key;
    if (kind < 4 && !point_.related.empty())
      return point_.related[random_.below(point_.related.size())];
    if (kind == 7) return point_.keys[random_.below(point_.keys.size())];
    if (random_.one_in(2)) return point_.keys[middle_ - random_.below(draw_distance(middle_) + 1)];
    return point_
        .keys[middle_ + random_.below(draw_distance(point_.keys.size() - 1 - middle_) + 1)];
  }

  /// Most calls are made to find something to do: an absent key to add, or a present one to remove.
  Step any_call(bool may_write) {
    constexpr std::array effects{Effect::reads, Effect::reads,   Effect::reads,  Effect::adds,
                                 Effect::adds,  Effect::removes, Effect::updates};
    const Effect effect = may_write ? effects.at(random_.below(effects.size())) : Effect::reads;
    const OpKind kind = maker_.draw_kind(effect, random_);
    const bool wants_absent = structure_operation(kind).adds_if_absent();
    std::int64_t key = draw_key();
    for (int tries = 0; tries < 2 && key != rare_.key && is_present(key) == wants_absent; ++tries)
      key = draw_key();
    return call(kind, key);
  }

  [[nodiscard]] bool is_present(std::int64_t key) const {
    return point_.contents.find(key) != nullptr;
  }

  void sweep(Steps& steps, Effect effect) {
    // Long ones are dear, so they are rarer.
    sweep(steps, effect, draw_distance(random_.one_in(4) ? 160 : 24));
  }

  /// One call on each of up to `reach` neighbours below the rare key, above it or on both sides.
  void sweep(Steps& steps, Effect effect, std::size_t reach) {
    const OpKind kind = maker_.draw_kind(effect, random_);
    const std::uint32_t side = random_.below(4U);
    const std::size_t start = steps.size();
    const auto visit = [&](std::int64_t key) {
      const bool fits = is_present(key) != (effect == Effect::adds) || key == rare_.key;
      if (fits) steps.push_back(call(kind, key));
      return fits ? 1U : 0U;
    };
    for (std::size_t i = middle_, found = 0; side != 0 && i > 0 && found < reach;)
      found += visit(point_.keys[--i]);
    std::reverse(steps.begin() + static_cast<std::ptrdiff_t>(start), steps.end());
    for (std::size_t i = middle_, found = 0; side != 1 && i < point_.keys.size() && found < reach;)
      found += visit(point_.keys[i++]);
  }

  const TurningPoint& point_;
  const Capabilities& can_;
  StepMaker maker_;
  Random& random_;
  Step rare_;
  std::size_t middle_;  // the rare key's place among the keys
};

}  // namespace

bool MapFamily::can_race(const LongScript& script, const Step& rare) const {
  return std::ranges::binary_search(script.keys, rare.key) && can().may_overlap(rare.kind);
}

void MapFamily::write_race(const TurningPoint& point, std::uint32_t threads,
                           std::uint32_t operations, StepMaker maker, Random& random,
                           Scenario& scenario) const {
  RaceWriter writer(point, can(), maker, random);
  scenario.setup.clear();
  scenario.threads.resize(threads);
  for (std::size_t thread = 0; thread < threads; ++thread) {
    Steps& steps = scenario.threads[thread];
    thread == 0 ? writer.write_first_thread(steps) : writer.write_rival(steps);
    if (operations != 0) writer.resize(steps, operations, thread == 0 || !can().single_writer);
  }
  keep_restrictions(scenario,
                    [&](std::int64_t key) { return point.contents.find(key) != nullptr; });
  writer.write_closing(scenario);
  drop_excess_additions(scenario, can().max_additions);  // a closing read may be an insert
}

}  // namespace hindsight
