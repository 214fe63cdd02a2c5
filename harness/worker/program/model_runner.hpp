// Runs the sequential model that a plug-in has for an object of the user's own.
//
// Whatever goes wrong in it is an error in the model, and never a finding. So each call is made
// twice and compared, and the shared record says when the worker is inside the model.
#pragma once

#include <hindsight/detail/object_code.hpp>
#include <map>
#include <tuple>
#include <vector>

#include "checkers/check/checker.hpp"
#include "checkers/models/users_object.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// A process has at most one.
class ModelRunner final : public ObjectStates {
 public:
  ModelRunner(const Subject& subject, SharedRecord& shared);
  ModelRunner(const ModelRunner&) = delete;
  ModelRunner& operator=(const ModelRunner&) = delete;
  ~ModelRunner() override;

  /// No state outlives the check, since a controlled round puts the plug-in's memory back.
  Verdict check(const History& history, const CheckLimits& limits);

  /// For a violation that another worker found. The witness is empty if this finds none.
  WorkerMessage confirm(const History& history);

  Outcome apply(State state, const Operation& op) override;
  [[nodiscard]] std::size_t bytes() const override;

 private:
  struct Less {
    ModelRunner* runner;
    bool operator()(const void* a, const void* b) const;
  };

  template <class Action>
  auto in_model(const Action& action);
  std::pair<void*, Atom> call_on_copy(State state, const Operation& op);
  void discard(void* model);
  State number_of(void* model);
  void start(const History& history);
  void forget();

  const Subject& subject_;
  const hindsight_object_& code_;
  SharedRecord& shared_;
  Checker checker_;
  const History* history_ = nullptr;
  AtomTable atoms_;  // the history's, and those of the model's results
  bool is_wording_ = false;
  bool merges_equal_states_ = true;
  std::vector<void*> states_;
  std::map<const void*, State, Less> numbers_{Less{this}};
  std::map<std::tuple<State, OpKind, std::array<std::int64_t, 3>>, Outcome> outcomes_;
};

}  // namespace hindsight
