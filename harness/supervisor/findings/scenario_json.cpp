#include "harness/supervisor/findings/scenario_json.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "checkers/base/text.hpp"

namespace hindsight {
namespace {

std::vector<std::int64_t Step::*> arguments_of(const Signature& signature) {
  std::vector<std::int64_t Step::*> arguments;
  if (signature.takes_key()) arguments.push_back(&Step::key);
  if (signature.takes_expect() || signature.takes_range()) arguments.push_back(&Step::expect);
  if (signature.takes_value()) arguments.push_back(&Step::value);
  if (signature.takes_version) arguments.push_back(&Step::version);
  for (std::size_t i = 0; i < signature.draws.size() && signature.draws.at(i) != Draw::none; ++i)
    arguments.push_back(own_argument_fields.at(i));
  return arguments;
}

/// Stands after a call of the set-up. It is no list, so no operation's name can clash with it.
constexpr const char* maintenance = "maintain";

/// The one argument of a batch: its writes, keys or values, or how many it pops.
Json batch_json(std::span<const Step> batch) {
  if (batch.front().kind == OpKind::pop) return batch.size();
  Json items = Json::array();
  for (const Step& step : batch) {
    if (step.kind == OpKind::get || step.kind == OpKind::push) {
      items.push_back(step.kind == OpKind::get ? step.key : step.value);
    } else {
      items.push_back(Json::array({step.key, step.adds() ? Json(step.value) : Json()}));
    }
  }
  return items;
}

Json steps_json(std::span<const Step> steps, const Model& model) {
  Json list = Json::array();
  while (!steps.empty()) {
    const std::span<const Step> call = first_call(steps);
    steps = steps.subspan(call.size());
    const Step& step = call.back();
    const Signature* signature = model.find(step.call());
    if (signature == nullptr) continue;
    Json& item = list.emplace_back(Json::array({signature->name}));
    if (signature->is_batch()) item.push_back(batch_json(call));
    if (signature->uses_snapshot()) item.push_back(step.snapshot);
    for (const auto argument : arguments_of(*signature)) item.push_back(step.*argument);
    if (step.then_maintains) list.push_back(maintenance);
  }
  return list;
}

/// Reads one call.
class CallReader {
 public:
  CallReader(const Json& call, const Model& model) : call_(call), model_(model) {}

  void add_to(Steps& steps) const {
    require(call_.is_array() && !call_.empty() && call_[0].is_string());
    const Signature* signature = model_.find(call_[0].get_ref<const std::string&>());
    require(signature != nullptr);
    std::size_t position = signature->is_batch() || signature->uses_snapshot() ? 2 : 1;
    require(call_.size() == position + arguments_of(*signature).size());
    if (signature->is_batch()) return add_batch(signature->batch, call_[1], steps);
    Step& step = steps.emplace_back(Step{signature->kind});
    if (signature->uses_snapshot())
      step.snapshot = static_cast<std::uint8_t>(
          counted_from_one(call_[1], snapshot_limit, "a thread's snapshots are numbered"));
    for (const auto argument : arguments_of(*signature))
      step.*argument = integer(call_[position++]);
  }

 private:
  void require(bool is_well_formed) const {
    if (is_well_formed) return;
    throw InputError(fmt::format("the scenario has {}, which is not a call on a {}",
                                 abbreviated(json_line(call_)), model_.name));
  }

  [[nodiscard]] std::int64_t integer(const Json& number) const {
    require(number.is_number_integer() &&
            (!number.is_number_unsigned() || number.get<std::int64_t>() >= 0));
    return number.get<std::int64_t>();
  }

  [[nodiscard]] std::size_t counted_from_one(const Json& number, std::size_t most,
                                             std::string_view what) const {
    const auto count = static_cast<std::size_t>(integer(number));
    if (count >= 1 && count <= most) return count;
    throw InputError(fmt::format("the scenario has {}, but {} from 1 to {}",
                                 abbreviated(json_line(call_)), what, most));
  }

  void add_batch(Batch type, const Json& items, Steps& steps) const {
    require(type == Batch::most || items.is_array());
    const std::size_t length = counted_from_one(type == Batch::most ? items : Json(items.size()),
                                                batch_limit, "a batch has a length");
    // By its place, so that two stay apart when the calls between them are dropped.
    const std::uint16_t batch = next_batch(static_cast<std::uint16_t>(steps.size()));
    for (std::size_t i = 0; i < length; ++i) {
      Step step{OpKind::pop};
      if (type == Batch::keys) step = {OpKind::get, integer(items[i])};
      if (type == Batch::values) step = {.kind = OpKind::push, .value = integer(items[i])};
      if (type == Batch::writes) {
        require(items[i].is_array() && items[i].size() == 2);
        const bool erases = items[i][1].is_null();
        step = {erases ? OpKind::erase : OpKind::put, integer(items[i][0]), 0,
                erases ? 0 : integer(items[i][1])};
      }
      steps.emplace_back(step).batch = batch;
    }
  }

  const Json& call_;
  const Model& model_;
};

Steps read_steps(const Json& list, const Model& model, bool may_maintain = false) {
  if (!list.is_array()) throw InputError("each thread of the scenario must be a list of calls");
  Steps steps;
  for (const Json& item : list) {
    if (may_maintain && item == maintenance && !steps.empty()) {
      steps.back().then_maintains = true;
    } else {
      CallReader(item, model).add_to(steps);
    }
  }
  return steps;
}

}  // namespace

Json scenario_json(const Scenario& scenario, const Model& model) {
  Json threads = Json::array();
  for (const Steps& steps : scenario.threads) threads.push_back(steps_json(steps, model));
  return {{"setup", steps_json(scenario.setup, model)},
          {"threads", threads},
          {"closing", steps_json(scenario.closing, model)}};
}

Scenario read_scenario(const JsonFields& fields, const Model& model) {
  Scenario scenario{.setup = read_steps(fields.list("setup"), model, /*may_maintain=*/true),
                    .closing = read_steps(fields.list("closing"), model)};
  for (const Json& list : fields.list("threads")) {
    scenario.threads.push_back(read_steps(list, model));
  }
  return scenario;
}

}  // namespace hindsight
