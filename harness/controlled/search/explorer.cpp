#include "harness/controlled/search/explorer.hpp"

#include <algorithm>

#include "harness/controlled/search/parts.hpp"
#include "workloads/plan.hpp"

namespace hindsight {
namespace {

/// A dear instance is kept for this many times the work that it took to build.
constexpr std::uint64_t uses_per_building = 16;
/// A target that only reads is charged this many times over, since it is also raced as a rival.
constexpr std::uint64_t writes_per_read = 4;

RaceShape shape_of(Source source) {
  return static_cast<RaceShape>(static_cast<int>(source) - static_cast<int>(Source::streams));
}

}  // namespace

Explorer::Explorer(const RoundsJob& job, const Capabilities& can, bool maintains,
                   SharedRecord& shared)
    : job_(job),
      can_(can),
      maintains_(maintains && !is_switched_off("maintenance")),
      shared_(shared),
      random_(job.seed, ~job.first_scenario),
      ledger_(job),
      generator_(job.workload, can, job.seed),
      scout_(can, job.depth.largest_script) {}

Posting Explorer::post_scenario(std::uint64_t number) {
  if (visit_ && !visit_->is_over()) return post_race();
  visit_.reset();
  const bool is_roomy = building_work_ > 0;
  const std::optional<std::size_t> level = scout_.new_level(work_, is_roomy);
  // Its first resize may be that far off, and all that comes before tests none of that code.
  if (level && is_roomy && Scout::only_grows(*level)) return post_script(*level);
  Source source = ledger_.neediest(Source::scenarios, Source::pos);
  if (ledger_.is_behind(Source::scripts, source)) source = Source::scripts;
  if (level && ledger_.is_behind(Source::growth, source)) source = Source::growth;
  if (!targets_.empty() && ledger_.are_races_behind(source)) return start_visit();
  if (!kind_of(source).needs_scripts() && ledger_.has_weight(source))
    return post_drawn(source, number);
  return post_script(source == Source::growth ? level.value_or(0) : scout_.neediest_level());
}

bool Explorer::keeps_instance() const {
  return work_ - work_before_instance_ < uses_per_building * building_work_;
}

/// On another instance a script may take other paths, so a long set-up is worth its own.
InstanceRecipe Explorer::choose_instance(const InstanceRecipe& wanted, std::uint64_t setup_work) {
  if (keeps_instance() && setup_work < building_work_) return instance_;
  work_before_instance_ = work_;
  return instance_ = wanted;
}

Posting Explorer::post_drawn(Source source, std::uint64_t number) {
  if (job_.repeats) {
    shared_.calls().rewind();
    return {.source = source, .instance = {job_.instance_seed}};
  }
  generator_.fix_threads(keeps_instance() ? instance_.threads : job_.workload.threads);
  generator_.generate(number, scenario_);
  shared_.calls().post(scenario_);
  shared_.tally().most_keys.raise_to(generator_.keys());
  const InstanceRecipe wanted{random_.next(), shared_.calls().threads(), random_.one_in(2)};
  return {.source = source, .instance = choose_instance(wanted, 0)};
}

Posting Explorer::post_script(std::size_t level) {
  const std::uint32_t unasked = !random_.sometimes() && !is_switched_off("third thread") ? 3 : 2;
  const std::uint32_t threads =
      std::min(job_.workload.threads != 0 ? job_.workload.threads : unasked, can_.usable_threads());
  script_.level = level;
  script_.instance = choose_instance({random_.next(), threads, !random_.sometimes()}, 0);
  // Batches, logs and counters fill by the number of writes, however few keys those go to.
  const std::uint32_t size = scout_.draw_size(level, random_);
  const bool has_few_keys =
      scout_.has_run(level) && size <= largest_full_script && random_.sometimes();
  const std::uint32_t most_keys =
      std::min(job_.depth.most_keys, has_few_keys ? random_.of_any_scale(size) : key_limit);
  script_.script = {size, most_keys, script_.instance.threads, maintains_, random_.next()};
  const Script& script = scout_.script(script_.level, script_.script);
  places_.start_script(script_.script.seed);
  shared_.calls().post_script(script.steps);
  shared_.calls().post_after_script(script.steps.size(),
                                    {.threads = {script_.instance.threads, Steps()}});
  return {Posting::Kind::script, Source::scripts, script_.instance};
}

/// A few times what its level was expected to take, or a small part of all the work so far.
std::uint64_t Explorer::script_allowance() const {
  return script_.level == 0 ? ~std::uint64_t{0}
                            : std::max(work_ / races_per_overhead,
                                       races_per_overhead * scout_.work_of_script(script_.level));
}

/// A large collection that refuses a push, and states no capacity, has used up a pool. What it
/// frees later may stay with the thread that freed it, so others are not raced from then on.
std::uint32_t Explorer::raceable_calls(std::uint32_t done) const {
  const auto records = shared_.calls().records(shared_.calls().lanes()[setup_lane]).first(done);
  const auto refusal = std::ranges::find_if(records, [&](const Record& record) {
    const Signature& operation = can_.model->signature(record.step.kind);
    return operation.effect == Effect::adds && !operation.takes_key() &&
           can_.with_results.has(record.step.kind) && record.step.batch == 0 && !record.answer;
  });
  const auto before = static_cast<std::uint32_t>(refusal - records.begin());
  return can_.promises.capacity == 0 && before > most_keys_unasked ? before : done;
}

void Explorer::note_script(std::uint32_t done, std::uint64_t work) {
  const Script& script = scout_.script(script_.level, script_.script);
  note_round(scout_.has_run(script_.level) ? Source::scripts : Source::growth, work);
  scout_.note_script(script_.level, work,
                     (done + 1.0) / static_cast<double>(script.steps.size() + 1));
  shared_.tally().most_keys.raise_to(std::min<std::size_t>(script.fullest, done));
  script_.index = raceable_calls(done);
  script_.setup_work = work * script_.index / std::max(done, 1U);
  targets_.note_script(places_, script_);
}

Posting Explorer::start_visit() {
  const ScoutedCall call = targets_.choose(random_);
  const Script& script = scout_.script(call.level, call.script);
  choose_instance(call.instance, call.setup_work);
  visit_.emplace(script, call.index, instance_.threads, job_.workload, can_, random_.next());
  ++visits_;
  visit_level_ = call.level;
  shared_.calls().post_script(std::span(script.steps).first(call.index));
  if (!visit_->write_probe(scenario_)) {
    visit_->form_clusters({});
    return post_race();
  }
  shared_.calls().post_after_script(call.index, scenario_);
  return {Posting::Kind::probe, Source::scripts, instance_, visits_};
}

void Explorer::note_probe(std::span<const Touch> touches, std::uint64_t work) {
  visit_.value().form_clusters(touches);
  charge_visit(work, /*is_dive=*/false);  // but no source, since it serves them all
}

Posting Explorer::post_race() {
  const Source source = level_ledgers_.at(visit_level_).neediest(Source::streams, Source::runs);
  const std::optional<std::size_t> leader = visit_->write_race(shape_of(source), scenario_);
  shared_.calls().post_after_script(visit_->setup_length(), scenario_);
  shared_.tally().longest_setup.raise_to(visit_->setup_length());
  return {Posting::Kind::race, source, instance_, visits_,
          leader ? static_cast<TaskId>(*leader) : no_task};
}

void Explorer::note_round(Source source, std::uint64_t work) {
  ledger_.charge(source, work);
  if (!visit_) {
    work_ += work;
    return;
  }
  level_ledgers_.at(visit_level_).charge(source, work);
  charge_visit(work, source == Source::dives);
}

void Explorer::charge_visit(std::uint64_t work, bool is_dive) {
  work_ += work;
  visit_.value().note_round(work, is_dive);
  targets_.charge(visit_->writes() ? work : writes_per_read * work);
}

}  // namespace hindsight
