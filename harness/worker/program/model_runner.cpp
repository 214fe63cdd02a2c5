#include "harness/worker/program/model_runner.hpp"

#include <fmt/format.h>

#include "checkers/witness/witness.hpp"
#include "harness/worker/base/endings.hpp"

namespace hindsight {
namespace {

[[noreturn]] void reject_model(const std::string& fault) {
  end_worker(Ending::refused, "its model " + fault);
}

}  // namespace

ModelRunner::ModelRunner(const Subject& subject, SharedRecord& shared)
    : subject_(subject), code_(*subject.object()), shared_(shared) {
  set_object_states(this);
}

ModelRunner::~ModelRunner() {
  set_object_states(nullptr);
}

template <class Action>
auto ModelRunner::in_model(const Action& action) {
  SharedCount& calls = shared_.progress().model_calls;
  calls.add(1);
  try {
    const auto result = action();
    calls.add(1);
    return result;
  } catch (const std::exception& error) {
    reject_model(fmt::format("threw an exception: {}", error.what()));
  } catch (...) {
    reject_model("threw an exception");
  }
}

bool ModelRunner::Less::operator()(const void* a, const void* b) const {
  return runner->in_model([&] { return runner->code_.less(a, b); });
}

std::pair<void*, Atom> ModelRunner::call_on_copy(State state, const Operation& op) {
  const Signature& operation = history_->model->signature(op.kind);
  const auto [first, second, third] = op.own_arguments();
  std::vector<ShownEntry> listed;
  const auto show = [](void* list, std::int64_t key, std::int64_t value) {
    static_cast<std::vector<ShownEntry>*>(list)->push_back({key, value});
  };
  hindsight_call call{
      .key = first, .expect = second, .version = third, .show_ = show, .listing_ = &listed};
  void* copy = in_model([&] { return code_.copy(states_[state]); });
  const bool answer = in_model([&] { return code_.apply(copy, operation.abi_code, &call); }) != 0;
  if (operation.result == ResultType::none) return {copy, Atom::missing};
  if (operation.result == ResultType::boolean) return {copy, boolean_atom(answer)};
  if (!answer) return {copy, Atom::null};
  const std::size_t before = atoms_.bytes();
  const Atom result = operation.returns_list() ? whole_list(atoms_, operation.result, listed)
                                               : atoms_.integer(call.value);
  if (!is_wording_ || atoms_.bytes() == before) return {copy, result};
  // The witness has no atom for it, and could not show it.
  atoms_ = history_->atoms;
  return {copy, Atom::missing};
}

void ModelRunner::discard(void* model) {
  in_model([&] { return code_.destroy(model), true; });
}

State ModelRunner::number_of(void* model) {
  if (merges_equal_states_) {
    const auto [known, is_new] = numbers_.emplace(model, states_.size());
    if (!is_new) {
      discard(model);
      return known->second;
    }
  }
  states_.push_back(model);
  return states_.size() - 1;
}

ObjectStates::Outcome ModelRunner::apply(State state, const Operation& op) {
  const auto [known, is_new] = outcomes_.try_emplace({state, op.kind, op.own_arguments()});
  if (!is_new) return known->second;
  const auto [after, result] = call_on_copy(state, op);
  const auto [again, result_again] = call_on_copy(state, op);
  const Less less{this};
  if (result != result_again || less(after, again) || less(again, after)) {
    reject_model(fmt::format(
        "is not deterministic: on two copies of one state, {} {}", describe_call(*history_, op),
        result != result_again ? "gave different results" : "left states that differ"));
  }
  discard(again);
  return known->second = {number_of(after), result};
}

std::size_t ModelRunner::bytes() const {
  constexpr std::size_t guess_for_a_state = 1024;
  constexpr std::size_t bytes_per_outcome = 96;
  return states_.size() * guess_for_a_state + outcomes_.size() * bytes_per_outcome + atoms_.bytes();
}

void ModelRunner::start(const History& history) {
  history_ = &history;
  atoms_ = history.atoms;
  number_of(in_model([&] { return code_.create(&subject_.config()); }));
}

void ModelRunner::forget() {
  numbers_.clear();
  outcomes_.clear();
  for (void* model : states_) discard(model);
  states_.clear();
}

Verdict ModelRunner::check(const History& history, const CheckLimits& limits) {
  start(history);
  const Verdict verdict = checker_.check(history, limits).verdict;
  forget();
  return verdict;
}

WorkerMessage ModelRunner::confirm(const History& history) {
  using namespace std::chrono_literals;
  start(history);
  const CheckResult result =
      checker_.check(history, {.deadline = CheckLimits::Clock::now() + 2min});
  if (result.verdict != Verdict::violation) return {};
  History with_results = history;
  with_results.atoms = atoms_;
  history_ = &with_results;
  is_wording_ = true;
  const Witness witness =
      find_witness(with_results, result, {.deadline = CheckLimits::Clock::now() + 5s});
  is_wording_ = false;
  history_ = &history;
  forget();

  // The search takes states that compare equal to be the same, which a member left out of the
  // comparison would make untrue.
  merges_equal_states_ = false;
  if (check(history, {.steps = 200'000}) == Verdict::linearizable)
    reject_model(
        "has states that compare equal but behave differently; compare all of its members");

  WorkerMessage message{.witness = {.operations = witness.origins}, .sentence = witness.sentence};
  for (std::size_t i = 0; i < witness.origins.size(); ++i) {
    if (witness.history.operations[i].pending)
      message.witness.unfinished.push_back(witness.origins[i]);
    if (witness.impossible == i) message.witness.impossible.push_back(witness.origins[i]);
  }
  return message;
}

}  // namespace hindsight
