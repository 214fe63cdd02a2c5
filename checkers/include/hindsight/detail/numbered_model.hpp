// Private: a user's model and history with their types erased, for the compiled search.
#pragma once

#include <chrono>
#include <concepts>
#include <cstdint>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "hindsight/verdict.hpp"

namespace hindsight::detail {

using StateNumber = std::uint64_t;  ///< The initial state is 0.

struct NumberedCall {
  std::int64_t called;
  std::int64_t returned;
  bool pending;
  bool reads;
};

class NumberedModel {
 public:
  virtual ~NumberedModel() = default;

  [[nodiscard]] virtual std::vector<NumberedCall> calls() const = 0;
  /// Empty if `checks_output` and the recorded output is wrong in `state`.
  virtual std::optional<StateNumber> step(StateNumber state, std::size_t call,
                                          bool checks_output) = 0;
  [[nodiscard]] virtual bool answers_alike(std::size_t call, StateNumber a,
                                           StateNumber b) const = 0;
  [[nodiscard]] virtual bool same_input(std::size_t a, std::size_t b) const = 0;
  [[nodiscard]] virtual bool same_output(std::size_t a, std::size_t b) const = 0;
  [[nodiscard]] virtual std::size_t bytes() const = 0;

  // Empty if the type cannot be printed.
  [[nodiscard]] virtual std::string input_text(std::size_t call) const = 0;
  /// As it was recorded, or as it would be in `state`.
  [[nodiscard]] virtual std::string output_text(std::size_t call,
                                                std::optional<StateNumber> state) const = 0;
};

struct NumberedJudgement {
  Verdict verdict = Verdict::unknown;
  std::string message;
  std::vector<std::size_t> order;
  std::vector<std::size_t> witness;
  std::optional<std::size_t> impossible;
  std::vector<StateNumber> alternatives;  ///< A state in which the call gives each.
};

NumberedJudgement judge(NumberedModel& model, std::chrono::nanoseconds timeout,
                        std::size_t max_memory);

template <class Printed>
std::string printed(const Printed& value) {
  std::ostringstream text;
  if constexpr (requires { text << value; }) text << std::boolalpha << value;
  return text.str();
}

template <class Model, class Calls>
class NumberedModelOf final : public NumberedModel {
 public:
  NumberedModelOf(const Model& model, const Calls& history) : model_(model), history_(history) {
    number_of(model.initial());
  }

  [[nodiscard]] std::vector<NumberedCall> calls() const override {
    std::vector<NumberedCall> calls;
    for (const auto& call : history_) {
      calls.push_back({call.called, call.returned, !call.output.has_value(), false});
      if constexpr (requires { model_.is_read(call.input); })
        calls.back().reads = model_.is_read(call.input);
    }
    return calls;
  }

  std::optional<StateNumber> step(StateNumber state, std::size_t call,
                                  bool checks_output) override {
    State after = *states_[state];
    const Output output = model_.apply(after, history_[call].input);
    if (checks_output && !(output == *history_[call].output)) return std::nullopt;
    return number_of(std::move(after));
  }

  [[nodiscard]] typename Model::Output output_in(StateNumber state, std::size_t call) const {
    State copy = *states_[state];
    return model_.apply(copy, history_[call].input);
  }

  [[nodiscard]] bool answers_alike(std::size_t call, StateNumber a, StateNumber b) const override {
    return output_in(a, call) == output_in(b, call);
  }

  [[nodiscard]] bool same_input([[maybe_unused]] std::size_t a,
                                [[maybe_unused]] std::size_t b) const override {
    if constexpr (std::equality_comparable<typename Model::Input>) {
      return history_[a].input == history_[b].input;
    }
    return false;
  }

  [[nodiscard]] bool same_output(std::size_t a, std::size_t b) const override {
    return *history_[a].output == *history_[b].output;
  }

  [[nodiscard]] std::size_t bytes() const override { return bytes_; }

  [[nodiscard]] std::string input_text(std::size_t call) const override {
    return printed(history_[call].input);
  }

  [[nodiscard]] std::string output_text(std::size_t call,
                                        std::optional<StateNumber> state) const override {
    return printed(state ? output_in(*state, call) : *history_[call].output);
  }

 private:
  using State = typename Model::State;
  using Output = typename Model::Output;

  StateNumber number_of(State state) {
    constexpr std::size_t container_overhead = 64;
    const auto [entry, added] = numbers_.try_emplace(std::move(state), states_.size());
    if (!added) return entry->second;
    states_.push_back(&entry->first);
    bytes_ += sizeof(State) + container_overhead;
    if constexpr (requires(const State& all) {
                    all.size();
                    *all.begin();
                  }) {
      bytes_ += entry->first.size() * sizeof(decltype(*entry->first.begin()));
    }
    return entry->second;
  }

  const Model& model_;
  const Calls& history_;
  std::map<State, StateNumber> numbers_;
  std::vector<const State*> states_;
  std::size_t bytes_ = 0;
};

}  // namespace hindsight::detail
